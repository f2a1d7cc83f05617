// What a simulation takes and gives, whether of a model or of a loop.
import { closeSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { CsvBytes } from '../../base/csv/csv-bytes';
import type { Diagnostic } from '../../base/diagnostic';
import { BadInput } from '../../base/failure';
import { isSameFile } from '../../base/files';
import { rowsOf } from '../../base/row-block';
import type { Value } from '../../base/value';
import type { Notice } from '../../records/journal/notices';
import type { Setup } from '../../records/run-folder/summary';
import type { EngineListener, EngineProcess } from '../../supervisor/engine-process';
import { LogTail } from '../../supervisor/log-tail';
import type { SimulationOptions } from '../../supervisor/virtual-time/simulation-plan';
import type { EarlyEngine } from '../early-engine';

export interface SimulateRequest extends SimulationOptions {
  /** A CSV file to write. */
  output?: string;
  /** For a loop: how long each message takes, in seconds. */
  latency?: number;
  /** For a loop: a run folder to write. */
  out?: string;
  /** How long one call of an FMU may take, in seconds. */
  timeout?: number;
  /** Stops it in good order. */
  signal?: AbortSignal;
  /** For a model alone, and a listener without `onLog`: the engine to use. */
  engine?: EarlyEngine;
}

interface Span {
  start: number;
  stop: number;
}

export interface SimulateListener {
  /** Told before a model is loaded. */
  onPlan?(plan: Span & { variables: Setup['variables']; warnings: Diagnostic[] }): void;
  /** Each row is the time, and then a value for each of those variables. */
  onRows?(rows: readonly (readonly Value[])[]): void;
  /** The same as CSV, in pieces of whole rows, where there is no `output`. */
  onCsv?(bytes: Buffer): void;
  onWarning?(message: string): void;
  /** `share` goes from 0 to 1. */
  onProgress?(share: number, time: number): void;
  /** Gets what the FMU logs, once it has ended. Without it, that goes to standard error at once. */
  onLog?: (text: string) => void;
}

const standardError = 2;
/** Small pieces die young, which keeps collecting them cheap. */
const rowsPerPiece = 1000;

export function checkOutput(output: string | undefined, sources: readonly (string | undefined)[]): void {
  if (output !== undefined && sources.some((file) => file !== undefined && isSameFile(output, file)))
    throw new BadInput('The output would replace a file that the simulation reads. Choose another.', { file: output });
}

/** Gives `use` an open file for the FMU's log. */
export async function withLog<T>(
  engine: EngineProcess,
  { onLog }: SimulateListener,
  use: (log: number) => Promise<T>,
): Promise<T> {
  if (!onLog) return use(standardError);
  const file = join(engine.scratch, 'model.log');
  const log = openSync(file, 'a');
  const tail = new LogTail(file, onLog);
  try {
    return await use(log);
  } finally {
    closeSync(log);
    tail.close();
  }
}

/** Passes what an engine reports on to a listener. The first rows come once the model has initialised. */
export class RowOutput implements EngineListener {
  private readonly kept: (readonly Value[])[] = [];
  private readonly csv = new CsvBytes();
  private waiting = 0;

  constructor(
    names: readonly string[],
    private readonly span: Span,
    private readonly listener: SimulateListener,
  ) {
    this.csv.addRow(['time', ...names]);
  }

  row(cells: readonly Value[]): void {
    if (this.listener.onRows) this.kept.push(cells);
    if (this.listener.onCsv) this.csv.addRow(cells);
    if (++this.waiting >= rowsPerPiece) this.flush();
  }

  rows(cells: Float64Array, width: number): void {
    if (this.listener.onRows) this.kept.push(...rowsOf(cells, width));
    if (this.listener.onCsv) this.csv.addRows(cells, width);
    if ((this.waiting += cells.length / width) >= rowsPerPiece) this.flush();
  }

  notice(notice: Notice): void {
    const { start, stop } = this.span;
    if (notice.kind === 'warning') this.listener.onWarning?.(notice.message);
    if (notice.kind === 'status')
      this.listener.onProgress?.((notice.status.time - start) / (stop - start), notice.status.time);
  }

  flush(): void {
    if (this.waiting === 0) return;
    this.waiting = 0;
    const [rows, bytes] = [this.kept.splice(0), this.csv.take()];
    this.listener.onRows?.(rows);
    this.listener.onCsv?.(bytes);
  }
}
