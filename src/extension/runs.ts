import { basename } from 'node:path';
import * as vscode from 'vscode';
import { Failure } from '../base/failure';
import { describeStatus } from '../engine/status-text';
import { runComponent } from '../engine/supervisor';
import { loadMapping } from '../mapping/check';
import { mappingSuffix } from '../mapping/schema';
import { readReport } from '../timing/plot-data';
import { chooseFile, filesEndingIn, saveIfEdited } from './choose-file';
import { commands, runningContext } from './names';
import type { Problems } from './problems';
import { ReportPanels } from './report-panels';

/** The components that this window runs, each with an entry in the status bar. */
export class Runs {
  private readonly running = new Map<string, { stop: AbortController; ended: Promise<void> }>();
  private readonly panels: ReportPanels;

  constructor(
    private readonly dist: vscode.Uri,
    private readonly problems: Problems,
  ) {
    this.panels = new ReportPanels(dist);
  }

  async start(uri: vscode.Uri | undefined): Promise<void> {
    if (!vscode.workspace.isTrusted) throw new Failure('An FMU is a program. Trust this workspace to run one.');
    const none = "This workspace has no mapping. Choose 'Generate Function Block' on an .fmu file.";
    const file = uri?.fsPath ?? (await chooseFile(await filesEndingIn(mappingSuffix), 'Run', none));
    if (file === undefined) return;
    if (this.running.has(file)) throw new Failure(`${basename(file)} is running already.`);

    const stop = new AbortController();
    const ended = this.run(file, stop.signal)
      .catch((error: unknown) => this.problems.fail(error))
      .finally(() => {
        this.running.delete(file);
        this.updateMenus();
      });
    this.running.set(file, { stop, ended });
    this.updateMenus();
  }

  async stop(uri: vscode.Uri | undefined): Promise<void> {
    const file = uri?.fsPath ?? (await chooseFile([...this.running.keys()], 'Stop', 'Nothing is running.'));
    if (file !== undefined) this.running.get(file)?.stop.abort();
  }

  async stopAll(): Promise<void> {
    const runs = [...this.running.values()];
    for (const { stop } of runs) stop.abort();
    await Promise.all(runs.map(({ ended }) => ended));
  }

  private updateMenus(): void {
    void vscode.commands.executeCommand('setContext', runningContext, [...this.running.keys()]);
  }

  private async run(file: string, signal: AbortSignal): Promise<void> {
    await saveIfEdited(file);
    const checked = await loadMapping(file);
    const { component } = checked;
    this.problems.show(file, checked.document.diagnostics);

    const item = vscode.window.createStatusBarItem(vscode.StatusBarAlignment.Left);
    item.command = { title: 'Stop', command: commands.stop, arguments: [vscode.Uri.file(file)] };
    item.tooltip = `Stop ${component.name}`;
    const { folder, summary } = await runComponent(checked, {
      engineScript: vscode.Uri.joinPath(this.dist, 'engine.js').fsPath,
      signal,
      onStatus: (status) => {
        item.text = `$(debug-stop) ${component.name}: ${describeStatus(status, component)}`;
        item.show();
      },
      onWarning: (message) => void vscode.window.showWarningMessage(`${component.name}: ${message}`),
    }).finally(() => item.dispose());

    if (summary.events.distributed > 0) this.panels.show(file, await readReport(folder, component.name));
    if (summary.error !== null) throw new Failure(`${component.name}: ${summary.error}`);
  }
}
