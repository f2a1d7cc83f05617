import { resolve } from 'node:path';
import * as vscode from 'vscode';
import { is4diacFile } from '../../iec61499/files/source-reader';
import { mappingName } from '../../mapping/file/document';
import { chooseMapping } from '../choices';
import { componentsView, launchType } from '../names';
import { requireTrust, type Runs } from '../runs/runs';
import { outlineOf } from '../runs/ways';
import { LoopSession, nextEventRequest } from './loop-session';
import { RunSession, type Starter } from './run-session';
import { withoutDebugger } from './without-debugger';

/** Marks the configuration of an F5 that had none. */
const unconfigured = 'fmublock.unconfigured';

export async function debugLoop(mapping: string): Promise<void> {
  requireTrust();
  const folder = vscode.workspace.getWorkspaceFolder(vscode.Uri.file(mapping));
  const name = mappingName(mapping);
  await vscode.debug.startDebugging(folder, {
    type: launchType,
    request: 'launch',
    name,
    mapping,
    controller: 'builtin',
  });
}

export async function stepToNextEvent(): Promise<void> {
  const session = vscode.debug.activeDebugSession;
  if (session?.type === launchType) await session.customRequest(nextEventRequest);
}

async function completed(
  folder: vscode.WorkspaceFolder | undefined,
  { [unconfigured]: isUnconfigured, ...given }: vscode.DebugConfiguration,
): Promise<vscode.DebugConfiguration | undefined> {
  // `${file}` is a block type whenever the user has just set a breakpoint.
  const written: unknown = given.mapping;
  const named = typeof written === 'string' && !is4diacFile(written) ? written : undefined;
  const mapping = named === undefined ? await chooseMapping('Run') : resolve(folder?.uri.fsPath ?? '', named);
  if (mapping === undefined) return undefined;
  const chosen = isUnconfigured === true && {
    name: mappingName(mapping),
    controller: (await outlineOf(mapping)).namesSystem ? 'builtin' : 'external',
  };
  return { ...given, ...chosen, mapping };
}

/** The dotted name up to the word under the pointer. By itself, the editor would take `a:` from `a:=2*b`, and `2*b`. */
function hoveredName(
  document: vscode.TextDocument,
  position: vscode.Position,
): vscode.EvaluatableExpression | undefined {
  const name = document.getWordRangeAtPosition(position, /(?<![\w#])[A-Za-z_]\w*(?:\.\w+)*(?![\w#])/);
  const word = document.getWordRangeAtPosition(position, /\w+/);
  return name && word && new vscode.EvaluatableExpression(name.with({ end: word.end }));
}

/**
 * Variables and Watch stay empty without a debugger, so the side bar turns to the view that has the run. The next run
 * with a debugger turns it back, since the editor would do that only at a breakpoint.
 */
function sideBarTurner(): (isDebugged: boolean) => void {
  let isTurnedAway = false;
  return (isDebugged) => {
    if (vscode.workspace.getConfiguration('debug').get('openDebug') === 'neverOpen') return;
    if (isDebugged && !isTurnedAway) return;
    isTurnedAway = !isDebugged;
    const command = isDebugged ? 'workbench.debug.action.focusVariablesView' : `${componentsView}.focus`;
    void vscode.commands.executeCommand(command, { preserveFocus: true });
  };
}

/** F5, with a launch configuration or without. */
export function registerLaunch(runs: Runs): vscode.Disposable {
  const turnSideBar = sideBarTurner();
  const starter: Starter = async (mapping, options, debug) => {
    const run = await runs.start(mapping, options, debug);
    turnSideBar(Boolean(debug));
    return run;
  };
  const sessionFor = ({ noDebug }: vscode.DebugConfiguration): RunSession =>
    noDebug ? new RunSession(starter) : new LoopSession(starter);
  return vscode.Disposable.from(
    vscode.debug.registerDebugAdapterDescriptorFactory(launchType, {
      createDebugAdapterDescriptor: ({ configuration }) =>
        // eslint-disable-next-line @typescript-eslint/no-unsafe-class-instance-assignment -- The library has look-alikes of the editor's types.
        new vscode.DebugAdapterInlineImplementation(sessionFor(configuration)),
    }),
    vscode.languages.registerEvaluatableExpressionProvider('iec61499', { provideEvaluatableExpression: hoveredName }),
    vscode.debug.registerDebugConfigurationProvider(launchType, {
      resolveDebugConfiguration: (_, given) => ({
        ...given,
        type: launchType,
        request: 'launch',
        name: given.name || 'Virtual component',
        ...(!given.type && { [unconfigured]: true }),
      }),
      async resolveDebugConfigurationWithSubstitutedVariables(folder, given) {
        const configuration = await completed(folder, given);
        if (!configuration || (configuration.controller === 'builtin' && !configuration.noDebug)) return configuration;
        return withoutDebugger(folder, configuration, runs.running.has(configuration.mapping as string));
      },
    }),
  );
}
