import { Samples } from '../../base/statistics';
import { eventSources, isDistributed, type EventRecord, type EventSource } from '../../records/run-folder/event-record';
import type { Summary } from '../../records/run-folder/summary';

const columnNames = ['source', 'time', 'due', 'registration', 'begin', 'end', 'prediction'] as const;

/** A column for each: the index of the source, two times, the delays at the stages, and how long the prediction took. */
export type Columns = Record<(typeof columnNames)[number], Float64Array>;

/** For how many events to make room at once, since growing takes longer than filling. A summary may claim any number. */
export const expectedEvents = ({ events }: Summary): number => Math.min(events.distributed, 2 ** 23);

/** The events of a run, held as columns of numbers. */
export class EventTable {
  /** The real time that went into predictions which were then withdrawn. */
  wasted = 0;
  private readonly samples: Record<keyof Columns, Samples>;

  constructor(expected?: number) {
    this.samples = Object.fromEntries(columnNames.map((name) => [name, new Samples(expected)])) as typeof this.samples;
  }

  add(record: EventRecord): void {
    const { samples } = this;
    const { due, predicted, registered } = record;
    if (!isDistributed(record)) {
      this.wasted += registered - predicted || 0;
      return;
    }
    samples.source.add(eventSources.indexOf(record.source));
    samples.time.add(record.time);
    samples.due.add(due);
    samples.registration.add(registered - due);
    samples.begin.add(record.begin - due);
    samples.end.add(record.end - due);
    samples.prediction.add(registered - predicted);
  }

  /** Of the distributed events. */
  get columns(): Columns {
    return Object.fromEntries(columnNames.map((name) => [name, this.samples[name].values])) as Columns;
  }
}

/** The values of the rows that pass a test. Fresh memory is slow, so a caller may give the room for them. */
export function where(
  column: Float64Array,
  test: (row: number) => boolean,
  kept = new Float64Array(column.length),
): Float64Array {
  let count = 0;
  for (let row = 0; row < column.length; row++) if (test(row)) kept[count++] = column[row]!;
  return kept.subarray(0, count);
}

/** How many of the first so many rows pass a test. */
export function countWhere(rows: number, test: (row: number) => boolean): number {
  let count = 0;
  for (let row = 0; row < rows; row++) if (test(row)) count++;
  return count;
}

export function isFrom({ source }: Columns, ...sources: EventSource[]): (row: number) => boolean {
  const wanted = eventSources.map((it) => sources.includes(it));
  return (row) => wanted[source[row]!]!;
}
