import { existsSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { isFolder } from '../../base/files';
import type { EventRecord } from '../../records/run-folder/event-record';
import { readSummary, readTiming } from '../../records/run-folder/run-reader';
import { runFiles, type Setup, type Summary } from '../../records/run-folder/summary';
import { maxPoints } from '../signals/thinner';
import { readTraces } from '../signals/trace-reader';
import { Analysis } from './analysis';
import { expectedEvents } from './event-table';
import type { Report } from './report';

export interface ReadOptions {
  signal?: AbortSignal;
  /** The run's summary, if that is read already. */
  summary?: Summary;
  /** Gets each event too. */
  onRecord?: (record: EventRecord) => void;
}

function unknownSetup(folder: string): Setup {
  return {
    name: basename(resolve(folder)),
    start: 0,
    speed: 1,
    sync: { mode: 'predictive', interval: 1 },
    variables: [],
  };
}

/** All that the report tells of a run folder in words and tables. */
export async function readReport(folder: string, { signal, summary, onRecord }: ReadOptions = {}): Promise<Report> {
  summary ??= await readSummary(folder);
  const setup = summary.setup ?? unknownSetup(folder);
  const analysis = new Analysis(setup, expectedEvents(summary));
  const add = (record: EventRecord): void => {
    analysis.add(record);
    onRecord?.(record);
  };
  if (!isFolder(folder) || existsSync(join(folder, runFiles.timing)))
    await readTiming(folder, add, { precision: 'approximate', signal });
  // The findings look only at signals that are too short to be thinned.
  const needsSignals = !setup.virtual && summary.events.distributed < maxPoints;
  const signals = needsSignals ? await readTraces(join(folder, runFiles.data), setup.variables, signal) : [];
  return analysis.report(summary, folder, signals);
}
