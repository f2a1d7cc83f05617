import * as vscode from 'vscode';

/** Marks a configuration that was started anew, with no debug toolbar. */
const startedAnew = 'fmublock.startedAnew';

interface Compound {
  stopAll?: boolean;
  configurations?: (string | { name?: string })[];
}

function stopsWithOthers(folder: vscode.WorkspaceFolder | undefined, name: string): boolean {
  return [folder, undefined]
    .flatMap((scope) => vscode.workspace.getConfiguration('launch', scope).get<Compound[]>('compounds') ?? [])
    .flatMap(({ stopAll, configurations }) => (stopAll && configurations) || [])
    .some((member) => (typeof member === 'string' ? member : member.name) === name);
}

/**
 * Resolves the configuration of a run that cannot stand still, so that the editor offers no pause and no step. Only
 * who starts a session can leave the toolbar out, so this calls the user's start off and makes one of its own. A
 * restart keeps its session, and a compound with `stopAll` would lose track of a new one, so those go on as they are.
 */
export function withoutDebugger(
  folder: vscode.WorkspaceFolder | undefined,
  given: vscode.DebugConfiguration,
  isRunning: boolean,
): vscode.DebugConfiguration | undefined {
  const configuration = { ...given, noDebug: true };
  if (given[startedAnew] === true || isRunning || stopsWithOthers(folder, given.name)) return configuration;
  const options = { noDebug: true, suppressDebugToolbar: true, suppressDebugView: true };
  void vscode.debug.startDebugging(folder, { ...configuration, [startedAnew]: true }, options);
  return undefined;
}
