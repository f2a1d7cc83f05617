import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { writing } from '../base/files';
import type { Value } from '../base/value';
import { unpackExecutable } from '../fmi/executable';
import type { CheckedMapping } from '../mapping/check';
import { isDistributed, type EventRecord } from '../timing/event-record';
import { EventTally, type Summary } from '../timing/summary';
import { EngineProcess } from './engine-process';
import type { Ending, Notice, Status } from './protocol';
import { freshRunFolder, RunWriter } from './run-folder';

export interface RunOptions {
  /** The bundle of `engine/main.ts`. */
  engineScript: string;
  /** The run folder. Default: a new one under `runs/`, beside the mapping. */
  out?: string;
  /** Stops the run in good order. */
  signal?: AbortSignal;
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
export async function runComponent(
  { document, fmu, component }: CheckedMapping,
  options: RunOptions,
): Promise<RunResult> {
  const scratch = writing(tmpdir(), () => mkdtempSync(join(tmpdir(), 'fmublock-')));
  try {
    const executable = await unpackExecutable(fmu, component.interface, join(scratch, 'fmu'));
    const folder = options.out ?? freshRunFolder(join(dirname(document.file), 'runs'), component.name);
    const writer = new RunWriter(
      folder,
      component.variables.map(({ name }) => name),
    );
    const recording = new Recording(writer, options);
    const engine = new EngineProcess({
      script: options.engineScript,
      order: { kind: 'run', component, executable, scratch },
      output: writer.log,
      listener: recording,
    });
    const stop = (): void => engine.stop();
    if (options.signal?.aborted) stop();
    options.signal?.addEventListener('abort', stop);
    const ending = await engine.ending;
    options.signal?.removeEventListener('abort', stop);
    return { folder, summary: recording.close(ending, component.budget.delay), badInput: ending.badInput ?? false };
  } finally {
    rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
  }
}
