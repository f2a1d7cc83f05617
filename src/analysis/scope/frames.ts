import { valueAt, type Curve, type Span } from './curve';
import { difference } from './difference';
import type { EventTrackName } from './event-tracks';
import type { Track } from './track';

/** A signal that the scope can show. */
export interface Signal {
  name: string;
  /** Texts and arrays are of the kind `other`. */
  kind: 'continuous' | 'discrete' | 'other';
  unit?: string;
  side?: 'plant' | 'controller';
  /** If the run does not record it, it is known only while it is chosen: with every change, or polled at intervals. */
  unrecorded?: 'followed' | 'polled';
  /** How a live run's user can set it. */
  control?: 'switch' | 'field';
}

/** The samples of one run, or of a reference. */
export interface Source {
  /** Those of these signals that it has, up to date. */
  signals(names: string[]): Promise<Map<string, Track>>;
  /** The times that it covers, as of the last call of `signals`. */
  readonly span: Span | undefined;
  readonly events?: Partial<Record<EventTrackName, Track>>;
}

/** `source` is a place in the list of sources. A difference is the first source minus that one. */
export type CurveName =
  | { of: 'signal' | 'difference'; source: number; name: string }
  | { of: 'events'; source: number; name: EventTrackName };

/** A span, the last so many seconds, a span with some room `around` it, or all. */
export type View = Span | { last: number } | { around: Span } | 'all';

export interface FrameRequest {
  view: View;
  /** Into how many parts the width of a plot is cut. */
  parts: number;
  curves: CurveName[];
}

export interface ReadingRequest {
  curves: CurveName[];
  times: number[];
  between?: Span;
}

/** Taken from all samples, however thin the curve is. Numbers are in typed arrays, since JSON has no NaN. */
export interface Reading {
  /** At each of the times, or NaN where there is none. */
  values: Float64Array;
  /** The last sample, if that lies before the first of the times. */
  last?: { time: number; value: number };
  /** The lowest and the highest finite value in the span. */
  range?: [number, number];
  labels?: string[];
}

/** All that one drawing needs. */
export interface Frame {
  span: Span;
  whole: Span;
  /** One for each that was asked for, or null where the source has no such signal. */
  curves: (Curve | null)[];
}

export function spanOver(spans: (Span | undefined)[]): Span | undefined {
  const known = spans.filter((span) => span !== undefined);
  if (known.length === 0) return undefined;
  return known.reduce((all, span) => [Math.min(all[0], span[0]), Math.max(all[1], span[1])]);
}

export function spanOf(times: Float64Array | undefined): Span | undefined {
  return times?.length ? [times[0]!, times.at(-1)!] : undefined;
}

/** A source that has all its tracks at hand. */
export function sourceOf(tracks: Map<string, Track>, events?: Source['events']): Source {
  const spans = [...tracks.values(), events?.end].map((track) => spanOf(track?.points.times));
  return { signals: () => Promise.resolve(tracks), span: spanOver(spans), events };
}

function resolve(view: View, [start, stop]: Span): Span {
  const length = stop > start ? stop - start : 1;
  if (view === 'all') return [start, stop > start ? stop : start + length];
  if (Array.isArray(view)) return view;
  if ('last' in view) {
    const from = Math.max(start, stop - view.last);
    return [from, from + view.last];
  }
  // Of a long span only the end is shown, or it would be no closer look.
  const [from, until] = view.around;
  return [Math.max(start, Math.max(from, until - length / 4) - length / 20), until + length / 20];
}

function read(track: Track, { times, between }: ReadingRequest, isContinuous: boolean): Reading {
  const at = (time: number): number | undefined => valueAt(track.points, time, isContinuous);
  const candidates = between ? [...(track.range(between) ?? []), ...between.map(at)] : [];
  const finite = candidates.filter((value): value is number => Number.isFinite(value));
  const [time = Infinity, value = NaN] = [track.points.times.at(-1), track.points.values.at(-1)];
  return {
    values: Float64Array.from(times, (it) => at(it) ?? NaN),
    last: time < times[0]! && Number.isFinite(value) ? { time, value } : undefined,
    range: finite.length > 0 ? [Math.min(...finite), Math.max(...finite)] : undefined,
    labels: track.labels,
  };
}

/** Answers a scope's requests from the samples of a run, and of what is laid over it. */
export class Frames {
  private readonly continuous: Set<string>;
  private readonly differences = new Map<string, Track>();

  constructor(
    private readonly sources: Source[],
    signals: Signal[],
  ) {
    this.continuous = new Set(signals.filter(({ kind }) => kind === 'continuous').map(({ name }) => name));
  }

  async frame({ view, parts, curves }: FrameRequest): Promise<Frame> {
    const tracks = await this.tracks(curves);
    const whole = spanOver(this.sources.map(({ span }) => span)) ?? [0, 0];
    const span = resolve(view, whole);
    return { span, whole, curves: tracks.map((track) => track?.curve(span, parts) ?? null) };
  }

  /** One for each curve, or null where the source has no such signal. */
  async readings(request: ReadingRequest): Promise<(Reading | null)[]> {
    const tracks = await this.tracks(request.curves);
    return tracks.map((track, i) =>
      track ? read(track, request, this.continuous.has(request.curves[i]!.name)) : null,
    );
  }

  private async tracks(curves: CurveName[]): Promise<(Track | undefined)[]> {
    const names = [...new Set(curves.filter(({ of }) => of !== 'events').map(({ name }) => name))];
    const signals = await Promise.all(this.sources.map((source) => source.signals(names)));
    return curves.map(({ of, source, name }) => {
      if (of === 'events') return this.sources[source]?.events?.[name];
      const own = signals[source]?.get(name);
      return of === 'signal' ? own : this.difference(source, name, signals[0]!.get(name), own);
    });
  }

  private difference(source: number, name: string, first?: Track, other?: Track): Track | undefined {
    if (!first || !other || first.labels || other.labels) return undefined;
    const key = `${source} ${name}`;
    if (!this.differences.has(key))
      this.differences.set(key, difference(first.points, other.points, this.continuous.has(name)));
    return this.differences.get(key);
  }
}
