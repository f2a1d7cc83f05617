import { Samples } from '../../base/statistics';
import { countBefore, type Curve, type Points, type Span } from './curve';

/** How many entries of one level make a block of the next. */
const blockSize = 8;
/** A signal with more different texts than this is no set of states. */
export const maxLabels = 200;

const perSecond: Record<string, number> = { s: 1, ms: 1e3, us: 1e6, ns: 1e9 };

/** For each block, the places of its lowest and its highest finite sample, or -1. */
interface Level {
  low: Samples;
  high: Samples;
}

/** Brings the lowest level up to date. That is most of the work, so it has a loop of its own. */
function addBlocks(values: Float64Array, level: Level): void {
  for (let start = blockSize * level.low.values.length; start + blockSize <= values.length; start += blockSize) {
    let low = -1;
    let high = -1;
    let min = Infinity;
    let max = -Infinity;
    for (let place = start; place < start + blockSize; place++) {
      const value = values[place]!;
      if (!Number.isFinite(value)) continue;
      if (value < min) {
        min = value;
        low = place;
      }
      if (value > max) {
        max = value;
        high = place;
      }
    }
    level.low.add(low);
    level.high.add(high);
  }
}

function pick(column: Float64Array, places: number[]): Float64Array {
  const picked = new Float64Array(places.length);
  for (let i = 0; i < places.length; i++) picked[i] = column[places[i]!]!;
  return picked;
}

/**
 * Every sample of one signal. It keeps the extremes of ever larger blocks, so the cost of a curve depends on the width of
 * the plot and hardly on the number of samples.
 */
export class Track {
  labels: string[] | undefined;
  private readonly samples: Samples;
  private readonly levels: Level[] = [];
  /** The places at which a stretch of values that are not finite begins. */
  private gaps: Samples | undefined;
  private isInGap = false;

  /** Tracks may share their times. Their owner then adds those, and gives each track its value with `push`. */
  constructor(
    readonly times = new Samples(),
    expected?: number,
  ) {
    this.samples = new Samples(expected);
  }

  static of(times: ArrayLike<number>, values: ArrayLike<number>): Track {
    const track = new Track();
    for (let i = 0; i < times.length; i++) track.add(times[i]!, values[i]!);
    return track;
  }

  add(time: number, value: number): void {
    this.times.add(time);
    this.push(value);
  }

  push(value: number): void {
    const isGap = !Number.isFinite(value);
    if (isGap && !this.isInGap) (this.gaps ??= new Samples()).add(this.samples.values.length);
    this.isInGap = isGap;
    this.samples.add(value);
  }

  /** The value that stands for a text: a duration's seconds, or else its place among the labels, or NaN past too many. */
  codeOf(text: string): number {
    const [, count, unit = ''] = (this.labels ? null : /^T#(-?\d+)([mun]?s)$/.exec(text)) ?? [];
    if (count !== undefined) return Number(count) / perSecond[unit]!;
    const labels = (this.labels ??= []);
    const known = labels.indexOf(text);
    if (known >= 0) return known;
    return labels.length < maxLabels ? labels.push(text) - 1 : NaN;
  }

  get points(): Points {
    const { values } = this.samples;
    return { times: this.times.values.subarray(0, values.length), values };
  }

  /** The lowest and the highest finite sample in a span. */
  range([from, until]: Span): [min: number, max: number] | undefined {
    const { times, values } = this.points;
    const [low, high] = this.finder()(countBefore(times, from), countBefore(times, until, true));
    return low < 0 ? undefined : [values[low]!, values[high]!];
  }

  /** Every sample of the span if that is at most three for each of so many `parts`, and else a few of each part. */
  curve([from, until]: Span, parts: number): Curve {
    const { times, values } = this.points;
    const [first, end] = [countBefore(times, from), countBefore(times, until, true)];
    const { labels } = this;
    if (end - first <= 3 * parts) {
      const [start, stop] = [Math.max(0, first - 1), end + 1];
      return { times: times.slice(start, stop), values: values.slice(start, stop), labels };
    }
    const find = this.finder();
    const gaps = this.gaps?.values ?? new Float64Array();
    const width = (until - from) / parts;
    const kept = first > 0 ? [first - 1, first] : [first];
    const keep = (place: number): void => {
      if (place > kept[kept.length - 1]!) kept.push(place);
    };
    for (let start = first; start < end;) {
      // The parts lie at multiples of their width, so that a rolling curve does not flicker.
      const edge = (Math.floor(times[start]! / width) + 1) * width;
      const stop =
        edge > times[start]! ? Math.min(end, countBefore(times, edge, true)) : countBefore(times, times[start]!, true);
      const gap = gaps[countBefore(gaps, start)] ?? stop;
      const [low, high] = find(start, stop);
      const [early, late] = low < high ? [low, high] : [high, low];
      if (gap < early) keep(gap);
      keep(early);
      if (gap < late) keep(gap);
      keep(late);
      if (gap < stop) keep(gap);
      keep(stop - 1);
      start = stop;
    }
    if (end < times.length) kept.push(end);
    return { times: pick(times, kept), values: pick(values, kept), labels };
  }

  /** Brings the blocks up to date, and returns what finds the places of the extremes from `start` to before `stop`. */
  private finder(): (start: number, stop: number) => [low: number, high: number] {
    const { values } = this.samples;
    const lows: Float64Array[] = [];
    const highs: Float64Array[] = [];
    let low = -1;
    let high = -1;
    // Depth 0 is the samples themselves.
    const visit = (depth: number, entry: number): void => {
      const lower = depth === 0 ? entry : lows[depth - 1]![entry]!;
      const higher = depth === 0 ? entry : highs[depth - 1]![entry]!;
      if (lower < 0 || !Number.isFinite(values[lower])) return;
      if (low < 0 || values[lower]! < values[low]!) low = lower;
      if (high < 0 || values[higher]! > values[high]!) high = higher;
    };

    for (let depth = 0, count = values.length; (count = Math.floor(count / blockSize)) > 0; depth++) {
      const level = (this.levels[depth] ??= { low: new Samples(), high: new Samples() });
      if (depth === 0) addBlocks(values, level);
      for (let block = level.low.values.length; block < count; block++) {
        low = high = -1;
        for (let entry = block * blockSize; entry < (block + 1) * blockSize; entry++) visit(depth, entry);
        level.low.add(low);
        level.high.add(high);
      }
      lows.push(level.low.values);
      highs.push(level.high.values);
    }

    return (start, stop) => {
      low = high = -1;
      for (let depth = 0; start < stop; depth++, start /= blockSize, stop /= blockSize) {
        while (start < stop && start % blockSize !== 0) visit(depth, start++);
        while (start < stop && stop % blockSize !== 0) visit(depth, --stop);
      }
      return [low, high];
    };
  }
}
