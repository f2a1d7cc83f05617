import { join } from 'node:path';
import { cellText } from '../base/csv';
import { readRows } from '../base/csv-reader';
import { isDistributed } from './event-record';
import type { Report, Series } from './report';
import { readSummary, readTiming } from './run-reader';
import { runFiles } from './summary';

const maxBuckets = 2000;
const maxSignals = 12;

/** Thins a series as it streams by. Of each run of points it keeps the lowest, the highest and the last, so peaks stay. */
export class Thinner {
  private readonly times: number[] = [];
  private readonly values: number[] = [];
  private readonly runLength: number;
  private seen = 0;
  private low: [seen: number, time: number, value: number] | undefined;
  private high: typeof this.low;
  private last: typeof this.low;

  constructor(
    private readonly name: string,
    expected: number,
  ) {
    this.runLength = Math.ceil(expected / maxBuckets) || 1;
  }

  add(time: number, value: number): void {
    if (!Number.isFinite(value)) return;
    this.last = [this.seen, time, value];
    if (!this.low || value < this.low[2]) this.low = this.last;
    if (!this.high || value > this.high[2]) this.high = this.last;
    if (this.seen++ % this.runLength === 0) this.closeRun();
  }

  private closeRun(): void {
    const kept = [...new Set([this.low, this.high, this.last])].filter((point) => point !== undefined);
    for (const [, time, value] of kept.sort((a, b) => a[0] - b[0])) {
      this.times.push(time);
      this.values.push(value);
    }
    this.low = this.high = this.last = undefined;
  }

  finish(): Series {
    this.closeRun();
    return { name: this.name, times: this.times, values: this.values };
  }
}

/** All that the report panel shows of a run. */
export async function readReport(folder: string, title: string): Promise<Report> {
  const summary = await readSummary(folder);
  const count = summary.events.distributed;

  const begin = new Thinner('begin of distribution', count);
  const end = new Thinner('end of distribution', count);
  await readTiming(folder, (record) => {
    if (!isDistributed(record)) return;
    begin.add(record.time, 1000 * (record.begin - record.due));
    end.add(record.time, 1000 * (record.end - record.due));
  });

  let signals: Thinner[] | undefined;
  let signalCount = 0;
  await readRows(join(folder, runFiles.data), (cells) => {
    if (signals) {
      signals.forEach((signal, i) => signal.add(Number(cells[0]), cells[i + 1] ? Number(cells[i + 1]) : NaN));
    } else {
      signalCount = cells.length - 1;
      signals = cells.slice(1, 1 + maxSignals).map((name) => new Thinner(cellText(name), count));
    }
    return undefined;
  });
  const plotted = (signals ?? []).map((signal) => signal.finish()).filter(({ times }) => times.length > 0);
  return {
    title,
    folder,
    summary,
    delays: [begin.finish(), end.finish()],
    signals: plotted,
    omitted: signalCount - plotted.length,
  };
}
