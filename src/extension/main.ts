import * as vscode from 'vscode';
import { generateCommand } from './generate';
import { commands } from './names';
import { Problems } from './problems';
import { Runs } from './runs';

let runs: Runs | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const problems = new Problems();
  const started = (runs = new Runs(vscode.Uri.joinPath(context.extensionUri, 'dist'), problems));
  const register = (id: string, command: (uri: vscode.Uri | undefined) => Promise<void>): vscode.Disposable =>
    vscode.commands.registerCommand(id, (argument: unknown) =>
      command(argument instanceof vscode.Uri ? argument : undefined).catch((error: unknown) => problems.fail(error)),
    );
  context.subscriptions.push(
    problems,
    register(commands.generate, (uri) => generateCommand(uri, problems)),
    register(commands.run, (uri) => started.start(uri)),
    register(commands.stop, (uri) => started.stop(uri)),
  );
}

export async function deactivate(): Promise<void> {
  await runs?.stopAll();
}
