import { BadInput } from '../../base/failure';
import { plural } from '../../base/text/words';
import type { Column, Span, Table } from '../../records/tables/table-reader';
import { isBefore } from './follower';
import { compareSignal, type SignalComparison } from './signal-comparison';
import { namesake } from './signal-names';
import { pairSignals, type Pair } from './signal-pairs';

export interface Comparison {
  /** The times that both cover. */
  start: number;
  stop: number;
  signals: SignalComparison[];
  /** Says so if the run covers only a part of the reference. */
  shortfall?: string;
  /** What should have been compared and could not be. */
  gaps: string[];
  /** What else was not compared. */
  notes: string[];
}

export function counterpart(name: string, { columns }: Table): Column | undefined {
  return namesake(name, columns);
}

/** The rows without a number, in the span or between it and the nearest value outside. */
function gapsIn({ name, times, values, holes }: Column, side: string, [start, stop]: Span): string[] {
  const from = times.findLast((time) => time <= start) ?? -Infinity;
  const to = times.find((time) => time >= stop) ?? Infinity;
  const describe = (what: string, all: Float64Array): string[] => {
    const found = all.filter((time) => !isBefore(time, from) && !isBefore(to, time));
    if (found.length === 0) return [];
    const when = found.length > 1 ? `in ${plural(found.length, 'row')} from ${found[0]!} to` : 'at';
    return [`${name} ${what} in the ${side} ${when} ${found.at(-1)!} s.`];
  };
  const nans = times.filter((_, i) => Number.isNaN(values[i]));
  return [...describe('has no value', holes), ...describe('is NaN', nans)];
}

/** A file with only the values of each event has no holes, but a signal in it may begin late. */
function lateStart([run, reference]: Pair, [start]: Span): string[] {
  const isLate = run.holes.length === 0 && isBefore(Math.max(start, reference.times[0]!), run.times[0]!);
  return isLate ? [`${run.name} has no value in the run before ${run.times[0]!} s.`] : [];
}

/** Each of `choices` is `NAME`, or `NAME=ITS_NAME_IN_THE_REFERENCE`. With none, all that both have are compared. */
export function compareTables(run: Table, reference: Table, choices: readonly string[] = []): Comparison {
  const { pairs, gaps, notes } = pairSignals(run, reference, choices);
  if (pairs.length === 0) {
    const cause =
      gaps.length > 0
        ? `No signal can be compared with ${run.file}.`
        : `No signal is also in ${run.file}. Pair them with --signal NAME=REFERENCE_NAME.`;
    throw new BadInput([cause, ...gaps, ...notes].join(' '), { file: reference.file });
  }

  const [own, other] = [run.span, reference.span];
  const span: Span = [Math.max(own[0], other[0]), Math.min(own[1], other[1])];
  const [start, stop] = span;
  if (start > stop)
    throw new BadInput(`This covers ${other.join(' to ')} s, and the run ${own.join(' to ')} s.`, {
      file: reference.file,
    });
  const partOf = (whole: Span, side: string, wholeSide: string): string[] =>
    isBefore(whole[0], start) || isBefore(stop, whole[1])
      ? [`The ${side} covers only ${start} to ${stop} s of the ${wholeSide}'s ${whole.join(' to ')} s.`]
      : [];
  const gapsOf = (pair: Pair): string[] => [
    ...gapsIn(pair[0], 'run', span),
    ...gapsIn(pair[1], 'reference', span),
    ...lateStart(pair, span),
  ];
  return {
    start,
    stop,
    signals: pairs.map(([a, b]) => compareSignal(a, b, span)),
    shortfall: partOf(other, 'run', 'reference')[0],
    gaps: [...gaps, ...pairs.flatMap(gapsOf)],
    notes: [...notes, ...partOf(own, 'reference', 'run')],
  };
}
