import { Samples, statisticsOf, type Statistics } from '../../base/statistics';
import type { Column, Span } from '../../records/tables/table-reader';
import { isBefore, samplesOf, type Sample } from './follower';

export type EdgeDelays = Statistics & { missed: number; spurious: number };

/** The changes of a signal: those that last, or `all`, with those that are undone at the same time. */
class Edges {
  readonly length: number;
  private readonly rows: Uint32Array;
  private readonly times: Float64Array;
  private readonly values: ArrayLike<Sample>;

  constructor(column: Column, [start, stop]: Span, which: 'lasting' | 'all') {
    const times = (this.times = column.times);
    const values = (this.values = samplesOf(column));
    this.rows = new Uint32Array(times.length);
    let count = 0;
    for (let row = 0, previous = -1; row < times.length; row++) {
      const time = times[row]!;
      if (which === 'lasting' && times[row + 1] === time) continue;
      if (previous >= 0 && values[row] !== values[previous] && time > start && !isBefore(stop, time))
        this.rows[count++] = row;
      previous = row;
    }
    this.length = count;
  }

  timeOf(edge: number): number {
    return this.times[this.rows[edge]!]!;
  }

  /** The value after it. */
  valueAt(edge: number): Sample {
    return this.values[this.rows[edge]!]!;
  }

  /** Whether both have the same changes in the same order. */
  isLike(other: Edges): boolean {
    if (this.length !== other.length) return false;
    for (let edge = 0; edge < this.length; edge++) if (this.valueAt(edge) !== other.valueAt(edge)) return false;
    return true;
  }

  /** Finds the time of the nearest edge to a value, for times that never go back. */
  nearest(): (time: number, value: Sample) => number | undefined {
    const current = new Map<Sample, number>();
    /** For each edge, the next one to the same value, or -1. */
    const following = new Int32Array(this.length);
    for (let edge = this.length - 1; edge >= 0; edge--) {
      following[edge] = current.get(this.valueAt(edge)) ?? -1;
      current.set(this.valueAt(edge), edge);
    }
    const distance = (edge: number, time: number): number => (edge < 0 ? Infinity : Math.abs(this.timeOf(edge) - time));
    return (time, value) => {
      let edge = current.get(value);
      if (edge === undefined) return undefined;
      while (distance(following[edge]!, time) < distance(edge, time)) edge = following[edge]!;
      current.set(value, edge);
      return this.timeOf(edge);
    };
  }
}

/** A handshake's pulse has no length in virtual time. It counts only where it makes the two sides' changes the same. */
function edgesToPair(run: Column, reference: Column, span: Span): [Edges, Edges] {
  const lasting: [Edges, Edges] = [new Edges(run, span, 'lasting'), new Edges(reference, span, 'lasting')];
  if (lasting[0].isLike(lasting[1])) return lasting;
  const all: [Edges, Edges] = [new Edges(run, span, 'all'), new Edges(reference, span, 'all')];
  return all[0].isLike(all[1]) ? all : lasting;
}

/** The same changes in the same order are paired in that order. Otherwise two are a pair if each is the other's nearest. */
function delaysBetween(run: Edges, reference: Edges): Float64Array {
  const delays = new Samples(reference.length);
  if (run.isLike(reference)) {
    for (let edge = 0; edge < run.length; edge++) delays.add(run.timeOf(edge) - reference.timeOf(edge));
    return delays.values;
  }
  const [inRun, inReference] = [run.nearest(), reference.nearest()];
  for (let edge = 0; edge < reference.length; edge++) {
    const wanted = reference.timeOf(edge);
    const value = reference.valueAt(edge);
    const time = inRun(wanted, value);
    if (time !== undefined && inReference(time, value) === wanted) delays.add(time - wanted);
  }
  return delays.values;
}

/** How much later the run changes than the reference, and how many changes have no counterpart. */
export function edgeDelays(run: Column, reference: Column, span: Span): EdgeDelays {
  const [given, wanted] = edgesToPair(run, reference, span);
  const delays = delaysBetween(given, wanted);
  return { ...statisticsOf(delays), missed: wanted.length - delays.length, spurious: given.length - delays.length };
}
