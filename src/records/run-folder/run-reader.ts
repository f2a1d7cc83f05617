import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { cellText } from '../../base/csv/csv';
import { readRows, type Row } from '../../base/csv/csv-reader';
import { BadInput } from '../../base/failure';
import { isFolder, MiB, readInput } from '../../base/files';
import { decodeText } from '../../base/text/text';
import { isTimingFile, readTimingFile } from '../tables/terminal-block-timing';
import { eventSources, timeColumns, timingColumns, type EventRecord, type EventSource } from './event-record';
import { EventTally } from './event-tally';
import { runFiles, setupFile, type Setup, type Summary } from './summary';
import { setupSchema, summarySchema } from './summary-schema';

/** The run folder that `path` names, itself or through one of its files. A timing file of FMITerminalBlock stands for one. */
export function findRun(path: string): string {
  if (isTimingFile(path)) return path;
  const folder = !isFolder(path) && Object.values<string>(runFiles).includes(basename(path)) ? dirname(path) : path;
  if (existsSync(join(folder, runFiles.timing)) || existsSync(join(folder, runFiles.summary))) return folder;
  const cause = isFolder(path)
    ? `it has no ${runFiles.timing}`
    : existsSync(path)
      ? 'it is a file of another form'
      : 'it does not exist';
  throw new BadInput(
    `This is no run folder: ${cause}. Name a folder that 'fmublock run' wrote, or a timing file as FMITerminalBlock wrote it.`,
    { file: path },
  );
}

/** `precision` is that of the times. */
export async function readTiming(
  folder: string,
  onRecord: (record: EventRecord) => void,
  { precision = 'exact', signal }: { precision?: 'exact' | 'approximate'; signal?: AbortSignal } = {},
): Promise<void> {
  if (!isFolder(folder)) return readTimingFile(folder, onRecord);
  let isHeader = true;
  let damages = 0;
  let sent = '';
  let source: EventSource | undefined;
  const at = (row: Row, column: number): number => {
    const value = precision === 'exact' ? row.exact(column) : row.approximate(column);
    if (Number.isNaN(value) && !row.isEmpty(column)) damages++;
    return value;
  };
  const take = (row: Row): string | undefined => {
    if (isHeader) {
      isHeader = false;
      const fits = timingColumns.every((name, i) => row.is(i, name) || name === 'sent');
      return fits ? undefined : `The header is not ${timingColumns.join()}. Use the file as 'fmublock run' wrote it.`;
    }
    if (!source || !row.is(1, source)) source = eventSources.find((known) => row.is(1, known));
    if (!row.is(10, sent)) sent = row.text(10);
    const record = {
      id: at(row, 0),
      source: source!,
      channel: row.isEmpty(2) ? '' : cellText(row.text(2)),
      sent,
      time: at(row, 3),
      due: at(row, 4),
      predicted: at(row, 5),
      registered: at(row, 6),
      begin: at(row, 7),
      end: at(row, 8),
      outdated: at(row, 9),
    };
    if (!source || damages > 0 || row.length < 3 + timeColumns.length) return 'This row is damaged.';
    onRecord(record);
    return undefined;
  };
  await readRows(join(folder, runFiles.timing), take, signal);
}

function parseSummary(file: string): Summary {
  const text = decodeText(readInput(file, 16 * MiB), file);
  try {
    return summarySchema.parse(JSON.parse(text));
  } catch {
    throw new BadInput(
      `This summary is damaged, or from a newer fmublock. Without it, the report is made from ${runFiles.timing}.`,
      { file },
    );
  }
}

function earlySetup(folder: string): Setup | undefined {
  try {
    return setupSchema.parse(JSON.parse(readFileSync(join(folder, setupFile), 'utf8')));
  } catch {
    return undefined;
  }
}

/** A run's summary. For a run that never wrote one, it is made from the events on disk. */
export async function readSummary(folder: string): Promise<Summary> {
  const file = join(folder, runFiles.summary);
  if (existsSync(file)) return parseSummary(file);
  const tally = new EventTally();
  await readTiming(folder, (record) => tally.add(record));
  return {
    version: 1,
    status: isFolder(folder) ? 'failed' : 'completed',
    error: isFolder(folder) ? 'The run has no summary: it was cut off, or is still going on.' : null,
    clockOrigin: null,
    events: { ...tally.counts, late: 0, unapplied: 0 },
    channels: [],
    delay: tally.delay,
    budget: null,
    setup: earlySetup(folder),
  };
}
