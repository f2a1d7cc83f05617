import { existsSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { cellText } from '../base/csv';
import { readRows, type Row } from '../base/csv-reader';
import { Analysis } from './analysis';
import type { Report } from './report';
import { readSummary, readTiming } from './run-reader';
import { runFiles, type Setup } from './summary';

/** What `data.csv` alone tells of a run that was cut off. */
function unknownSetup(folder: string, names: string[]): Setup {
  const variables = names.map((name) => ({ name: cellText(name), kind: 'discrete' as const }));
  return { name: basename(resolve(folder)), start: 0, speed: 1, sync: { mode: 'predictive', interval: 1 }, variables };
}

/** All that the report shows of a run folder. */
export async function readReport(folder: string, signal?: AbortSignal): Promise<Report> {
  const summary = await readSummary(folder);
  let analysis: Analysis | undefined;
  const take = (row: Row): undefined => {
    if (analysis) analysis.traces.add(row.approximate(0), (column) => row.approximate(column + 1));
    else
      analysis = new Analysis(
        summary.setup ??
          unknownSetup(
            folder,
            Array.from({ length: row.length - 1 }, (_, i) => row.text(i + 1)),
          ),
      );
  };
  const data = join(folder, runFiles.data);
  if (existsSync(data)) await readRows(data, take, signal);
  const whole = analysis ?? new Analysis(summary.setup ?? unknownSetup(folder, []));
  if (existsSync(join(folder, runFiles.timing)))
    await readTiming(folder, (record) => whole.add(record), { precision: 'approximate', signal });
  return whole.report(summary, folder);
}
