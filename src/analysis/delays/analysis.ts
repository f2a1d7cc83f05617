import { measure } from '../../base/statistics';
import { eventSources, type EventRecord } from '../../records/run-folder/event-record';
import { stages, type Setup, type Summary } from '../../records/run-folder/summary';
import { countWhere, EventTable, where, type Columns } from './event-table';
import { findingsOf, type Evidence } from './findings';
import type { Histogram, Report, Trace } from './report';
import { stageNames } from './summary-text';

const bins = 40;

/** Delays spread over many powers of ten, so the bins do too. Those under a microsecond count as one. */
function histogram(name: string, delays: Float64Array, longest: number): Histogram {
  const top = Math.max(-2, Math.ceil(Math.log10(1000 * longest)) || 0);
  const edges = Array.from({ length: bins + 1 }, (_, k) => 10 ** (-3 + ((top + 3) * k) / bins));
  const counts = Array<number>(bins).fill(0);
  for (let i = 0; i < delays.length; i++) {
    const bin = Math.floor((Math.log10(Math.max(1, 1e6 * delays[i]!)) * bins) / (top + 3));
    counts[Math.min(bins - 1, bin)]!++;
  }
  return { name, edges, counts };
}

function differences(room: Float64Array, column: Float64Array, earlier = column, shift = 1): Float64Array {
  const result = room.subarray(0, Math.max(0, column.length - shift));
  for (let i = 0; i < result.length; i++) result[i] = column[i + shift]! - earlier[i]!;
  return result;
}

/** Copies a column with the rows of each source together, in the order of the sources. */
function group(column: Float64Array, source: Float64Array, starts: number[], into: Float64Array): void {
  const next = Int32Array.from(starts);
  for (let row = 0; row < column.length; row++) into[next[source[row]!]!++] = column[row]!;
}

function bySource(columns: Columns, room: Float64Array): Report['stages'] {
  const counts = new Int32Array(eventSources.length);
  for (let row = 0; row < columns.source.length; row++) counts[columns.source[row]!]!++;
  const starts = eventSources.map((_, i) => counts.subarray(0, i).reduce((sum, count) => sum + count, 0));
  return stages.flatMap((stage) => {
    group(columns[stage], columns.source, starts, room);
    const parts = eventSources.flatMap((source, i) =>
      counts[i] === 0 ? [] : { stage, source, ...measure(room.subarray(starts[i], starts[i]! + counts[i]!)) },
    );
    return [{ stage, source: 'all', ...measure(room) }, ...parts];
  });
}

/** Gathers a run's events, or its latest ones, and reports on them. */
export class Analysis {
  private readonly table: EventTable;

  /** `expected` is the number of events, if that is known. */
  constructor(
    private readonly setup: Setup,
    expected?: number,
  ) {
    this.table = new EventTable(expected);
  }

  add(record: EventRecord): void {
    this.table.add(record);
  }

  report(summary: Summary, folder: string, signals: Trace[], part?: Evidence['part']): Report {
    const { setup, table } = this;
    const { columns, wasted } = table;
    // Fresh memory is slow, so each measure works in the same room.
    const room = new Float64Array(columns.time.length);
    const prediction = measure(where(columns.prediction, (row) => columns.prediction[row]! >= 0, room));
    const distribution = measure(differences(room, columns.end, columns.begin, 0));
    // Condition 4 of Spiegel et al. (2020), with the longest times that were seen for the worst cases.
    const limit = (prediction.raw.max ?? 0) + (distribution.raw.max ?? 0);
    const gaps = differences(room, columns.due);
    const share = countWhere(gaps.length, (row) => gaps[row]! <= limit) / (gaps.length || 1);
    return {
      title: setup.name,
      folder,
      isLive: false,
      summary,
      stages: bySource(columns, room),
      prediction,
      distribution,
      distance: measure(differences(room, columns.time)),
      tooClose: { limit, share },
      findings: findingsOf({ summary, setup, columns, signals, wasted, part }),
      histograms: (['begin', 'end'] as const).map((stage) =>
        histogram(stageNames[stage], columns[stage], summary.delay.end.max ?? 0),
      ),
    };
  }
}
