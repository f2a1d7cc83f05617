import { join } from 'node:path';
import { counterpart } from '../../analysis/signals/comparison';
import { prepareRun, run, type RunRequest, type RunResult } from '../../api/jobs/run';
import { simulate, type SimulateRequest } from '../../api/jobs/simulate';
import { Failure } from '../../base/failure';
import { replaceFile } from '../../base/files';
import { TableReader, type Column, type Table } from '../../records/tables/table-reader';
import { note } from '../output';

/** Ctrl-C ended the experiment. */
export class Interrupted extends Error {}

export function column(table: Table, name: string): Column {
  return counterpart(name, table)!;
}

const onWarning = (message: string): void => note(`warning: ${message}`);

/** The folder of an example, and the ways to run what is in it. */
export class Lab {
  constructor(
    readonly folder: string,
    private readonly signal: AbortSignal,
  ) {}

  /** Among the example's runs. */
  write(name: string, text: string): Table {
    replaceFile(join(this.folder, 'runs', name), text);
    return new TableReader().readCsv(join(this.folder, 'runs', name));
  }

  /** Simulates a mapping's loop or a system of FMUs in virtual time, and keeps the result under `name`. */
  async simulate(file: string, options: SimulateRequest, name: string): Promise<Table> {
    let text = '';
    const request = { ...options, signal: this.signal };
    const listener = { onCsv: (piece: Buffer) => (text += piece.toString()), onWarning };
    const { status, error } = await simulate(join(this.folder, file), request, listener);
    if (status !== 'completed') throw error === undefined ? new Interrupted() : new Failure(error);
    return this.write(name, text);
  }

  /** Runs a mapping with the built-in controller, in real time. */
  async realTime(file: string, onEvent?: RunRequest['onEvent']): Promise<RunResult & { table: Table }> {
    const { signal } = this;
    const mapping = await prepareRun(join(this.folder, file), {});
    const result = await run(mapping, { controller: 'builtin', signal, onEvent, onWarning });
    if (result.summary.error !== null) throw new Failure(result.summary.error);
    if (signal.aborted) throw new Interrupted();
    return { ...result, table: await new TableReader().read(result.folder) };
  }
}
