import { dirname, join } from 'node:path';
import type { Value } from '../base/value';
import { unpackExecutable } from '../fmi/executable';
import type { CheckedMapping } from '../mapping/check';
import { isDistributed, type EventRecord } from '../timing/event-record';
import { EventTally, type Summary } from '../timing/summary';
import { EngineProcess, type EngineOptions } from './engine-process';
import type { Ending, Notice, Status } from './protocol';
import { freshRunFolder, RunWriter } from './run-folder';

export interface RunOptions extends EngineOptions {
  /** The run folder. Default: a new one under `runs/`, beside the mapping. */
  out?: string;
  onStatus?(status: Status): void;
  onWarning?(message: string): void;
  /** A distributed event, with the values of the component's variables. */
  onEvent?(record: EventRecord, values: readonly Value[]): void;
}

export interface RunResult {
  folder: string;
  summary: Summary;
  /** The run failed because its FMU could not be loaded. */
  badInput: boolean;
}

/** Turns what an engine reports into a run folder. */
class Recording {
  private readonly tally = new EventTally();
  private status: Status | undefined;
  private clockOrigin: number | null = null;

  constructor(
    private readonly writer: RunWriter,
    private readonly options: RunOptions,
  ) {}

  event(record: EventRecord, values: readonly Value[] = []): void {
    this.writer.add(record, values);
    this.tally.add(record);
    if (isDistributed(record)) this.options.onEvent?.(record, values);
  }

  notice(notice: Notice): void {
    if (notice.kind === 'started') this.clockOrigin = notice.clockOrigin;
    if (notice.kind === 'warning') this.options.onWarning?.(notice.message);
    if (notice.kind === 'status') this.options.onStatus?.(notice.status);
    if (notice.kind === 'status') this.status = notice.status;
  }

  flush(): void {
    this.writer.flush();
  }

  close({ status, error }: Ending, budget: number | undefined): Summary {
    const { counts, delay } = this.tally;
    const { late = 0, unapplied = 0, channels = [] } = this.status ?? {};
    const summary: Summary = {
      version: 1,
      status,
      error: error ?? null,
      clockOrigin: this.clockOrigin,
      events: { ...counts, late, unapplied },
      channels,
      delay,
      budget: budget === undefined ? null : { delay: budget, exceeded: (delay.end.p99 ?? 0) > budget },
    };
    this.writer.close(summary);
    return summary;
  }
}

/** Runs a virtual component to its end. It throws only if the run cannot begin; no folder is made then. */
export function runComponent({ document, fmu, component }: CheckedMapping, options: RunOptions): Promise<RunResult> {
  return EngineProcess.lend(options, async (engine) => {
    const executable = await unpackExecutable(fmu, component.interface, engine.fmuFolder);
    const folder = options.out ?? freshRunFolder(join(dirname(document.file), 'runs'), component.name);
    const writer = new RunWriter(
      folder,
      component.variables.map(({ name }) => name),
    );
    const recording = new Recording(writer, options);
    engine.launch(writer.log, 'run');
    const ending = await engine.perform(
      { kind: 'run', component, executable, timeout: component.timeouts.model },
      recording,
    );
    return { folder, summary: recording.close(ending, component.budget.delay), badInput: ending.badInput ?? false };
  });
}
