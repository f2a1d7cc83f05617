import * as vscode from 'vscode';
import { milliseconds } from '../../analysis/delays/summary-text';
import type { Debugger } from '../../api/jobs/debug';
import { describeStatus, LiveRun, openForte, run, type LiveLoop, type RunRequest } from '../../api/jobs/run';
import { formatDiagnostic, type Diagnostic } from '../../base/diagnostic';
import { Failure } from '../../base/failure';
import type { Assignment } from '../../fmi/instance';
import { handValue } from '../../mapping/by-hand';
import type { CheckedMapping } from '../../mapping/check';
import type { Status } from '../../records/journal/notices';
import { discardIfEmpty } from '../../records/run-folder/past-runs';
import { commands } from '../names';
import { findingText, inert } from '../notifications';
import type { LivePanel, ReportPanels } from './report-panels';

export type RunState = 'starting' | 'waiting for the controller' | 'running' | 'paused' | 'late' | 'link down';

export interface RunServices {
  panels: ReportPanels;
  log: vscode.OutputChannel;
  changed(): void;
}

/** With no budget, a run is late past this delay, in seconds. */
const usualBudget = 0.05;

/** Of the findings in a run's system, this many get a notification. All are in the output channel. */
const maxShownFindings = 3;

const backgrounds: Partial<Record<RunState, string>> = {
  late: 'statusBarItem.warningBackground',
  'link down': 'statusBarItem.errorBackground',
};

function stateOf({ phase, waiting, channels, isPaused }: Status, isLate: boolean): RunState {
  if (isPaused) return 'paused';
  if (phase === 'loading') return 'starting';
  if (channels.some(({ down }) => down)) return 'link down';
  if (waiting.length > 0) return 'waiting for the controller';
  return isLate ? 'late' : 'running';
}

/** One running component, with its entry in the status bar and its live panel. */
export class Run {
  state: RunState = 'starting';
  /** Settles when the engine is gone, and fails if the run did. */
  readonly ended: Promise<void>;
  readonly live: LiveLoop;
  private readonly abort = new AbortController();
  private readonly item = vscode.window.createStatusBarItem(vscode.StatusBarAlignment.Left);
  private readonly panel: LivePanel;
  private setter: ((assignment: Assignment) => void) | undefined;
  private delay = 0;
  private findings = 0;
  private waiting: { tell(message: string): void; end(): void } | undefined;

  constructor(
    readonly checked: CheckedMapping,
    private readonly services: RunServices,
    private readonly peer: Pick<RunRequest, 'controller' | 'forte' | 'isVirtual'>,
    debug?: Debugger,
  ) {
    const { component, document } = checked;
    this.item.command = { title: 'Choose', command: commands.chooseRun, arguments: [vscode.Uri.file(document.file)] };
    this.item.name = `Run of ${component.name}`;
    this.item.tooltip = `Watch, change or stop the run of ${component.name}`;
    const live = (this.live = new LiveRun(checked, peer.controller ?? 'external', () => services.changed(), debug));
    this.panel = services.panels.follow(document.file, this);
    this.ended = this.perform(live);
  }

  stop(): void {
    this.abort.abort();
  }

  watch(): void {
    this.panel.reveal();
  }

  set(name: string, text: string): void {
    const assignment = handValue(this.checked, name, text);
    if (typeof assignment === 'string') throw new Failure(assignment);
    if (!this.setter) throw new Failure('The model is still loading. Try again in a moment.');
    this.setter(assignment);
    this.write(`Set by hand: ${name} = ${text}\n`);
  }

  private write(text: string): void {
    this.services.log.append(text.replace(/^(?=.)/gm, `[${this.checked.component.name}] `));
  }

  private warn(message: string): void {
    this.write(`warning: ${message}\n`);
    this.notify(message);
  }

  private notify(message: string): void {
    void vscode.window.showWarningMessage(inert(`${this.checked.component.name}: ${message}`));
  }

  private tellFinding(finding: Diagnostic): void {
    this.write(`${formatDiagnostic(finding)}\n`);
    if (this.findings < maxShownFindings) this.notify(findingText(finding));
    if (this.findings++ === maxShownFindings) this.notify("More warnings are in the output channel 'fmublock'.");
  }

  private async perform(liveRun: LiveRun): Promise<void> {
    const { checked } = this;
    const { name } = checked.component;
    if (this.peer.controller === 'forte') this.warn(openForte);
    const { folder, summary } = await run(checked, {
      ...this.peer,
      live: liveRun,
      signal: this.abort.signal,
      onLaunch: (set) => (this.setter = set),
      onEvent: ({ due, end }) => (this.delay = end - due),
      onStatus: (status) => this.showStatus(status),
      onLog: (text) => this.write(text),
      onWarning: (message) => this.warn(message),
      onFinding: (finding) => this.tellFinding(finding),
      onFortes: (fortes) => {
        for (const { device, version, address } of fortes)
          this.write(`${device} runs on FORTE ${version}, managed at ${address}.\n`);
      },
      watcher: this.panel.watcher,
    }).finally(() => {
      this.item.dispose();
      this.waiting?.end();
      return this.panel.end();
    });
    discardIfEmpty(folder, summary);
    if (summary.error !== null) throw new Failure(`${name}: ${summary.error}`);
  }

  private showStatus(status: Status): void {
    const { component } = this.checked;
    const isLate = this.delay > (component.budget.delay ?? usualBudget);
    const isWaiting = status.waiting.length > 0;
    const state = stateOf(status, isLate);
    const text = describeStatus(status, component);
    const hasDelay = status.phase === 'running' && !status.isPaused && !this.peer.isVirtual;
    const delay = hasDelay ? `, delay ${milliseconds(this.delay)} ms` : '';
    this.item.text = `$(${status.isPaused ? 'debug-pause' : 'pulse'}) ${component.name}: ${text}${delay}`;
    const background = backgrounds[state];
    this.item.backgroundColor = background === undefined ? undefined : new vscode.ThemeColor(background);
    this.item.show();
    if (status.phase === 'connecting' && isWaiting) (this.waiting ??= this.showWaiting()).tell(inert(text));
    else this.waiting?.end();
    if (state === this.state) return;
    this.state = state;
    this.services.changed();
  }

  private showWaiting(): NonNullable<Run['waiting']> {
    let end: () => void;
    let shown: vscode.Progress<{ message: string }> | undefined;
    const waited = new Promise<void>((resolve) => (end = resolve));
    void vscode.window.withProgress(
      { location: vscode.ProgressLocation.Notification, title: inert(this.checked.component.name), cancellable: true },
      (progress, token) => {
        shown = progress;
        token.onCancellationRequested(() => this.stop());
        return waited;
      },
    );
    return { tell: (message) => shown?.report({ message }), end: () => end() };
  }
}
