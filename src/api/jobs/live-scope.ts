import { join } from 'node:path';
import type { Report } from '../../analysis/delays/report';
import { readReport } from '../../analysis/delays/report-reader';
import type { Span } from '../../analysis/scope/curve';
import { Frames, spanOf, spanOver, type Signal, type Source } from '../../analysis/scope/frames';
import { PolledTracks, type Readings } from '../../analysis/scope/polled-tracks';
import { RecordedTracks } from '../../analysis/scope/recorded-tracks';
import { runNames } from '../../analysis/scope/run-names';
import type { Moment, Scope, Showing } from '../../analysis/scope/showing';
import { displayValue, type Value } from '../../base/value';
import { runFiles } from '../../records/run-folder/summary';
import type { LiveLoop, LiveVariable } from '../../supervisor/live/live-loop';
import type { LiveReport } from '../../supervisor/real-time/live-report';

export type { LiveReport };

/** How often the chosen variables are read, in milliseconds. */
const pollInterval = 100;

/** Of FMI and of IEC 61131-3. FORTE does not tell the type of a generic pin. */
const numericType =
  /^(Real|Integer|Boolean|Enumeration|Clock|(Float|U?Int)\d+|BOOL|U?[SDL]?INT|L?REAL|BYTE|[DL]?WORD|L?TIME|ANY\w*)$/;

/** The recorded signals come first. */
function signalsOf(recorded: Signal[], variables: LiveVariable[], canFollow: boolean): Signal[] {
  const signals = new Map<string, Signal>(recorded.map((it) => [it.name, { ...it, side: 'plant' }]));
  for (const { name, side, type, unit, isContinuous, isSettable } of variables) {
    const kind = isContinuous ? 'continuous' : numericType.test(type) ? 'discrete' : 'other';
    const control = side === 'plant' && isSettable ? (type === 'Boolean' ? 'switch' : 'field') : undefined;
    const unrecorded = side === 'controller' && canFollow ? 'followed' : 'polled';
    const known: Signal = signals.get(name) ?? { name, kind, unit: /^L?TIME$/.test(type) ? 's' : unit, unrecorded };
    signals.set(name, { ...known, side, control });
  }
  return [...signals.values()];
}

/** The scope of a run from its start to after its end. What the run records comes from its folder, and the rest is polled. */
export class LiveScope implements Scope {
  readonly frames: Frames;
  private readonly polled = new PolledTracks();
  private readonly unrecorded: Map<string, Signal['unrecorded']>;
  private isFollowing = false;
  private watched: string[] = [];
  private values = new Map<string, Value | undefined>();
  private time: number;
  private readonly timer = setInterval(() => void this.poll(), pollInterval).unref();
  private reading: Promise<void> | undefined;
  private whole: Promise<Report> | undefined;
  private hasEnded = false;

  static async open(run: LiveReport, loop: LiveLoop): Promise<LiveScope> {
    return new LiveScope(run, loop, signalsOf(run.setup.variables, await loop.variables(), loop.changes !== undefined));
  }

  private constructor(
    private readonly run: LiveReport,
    private readonly loop: LiveLoop,
    private readonly signals: Signal[],
  ) {
    const { start, variables } = run.setup;
    this.time = start;
    this.unrecorded = new Map(signals.map(({ name, unrecorded }) => [name, unrecorded]));
    const recorded = new RecordedTracks(join(run.folder, runFiles.data), variables);
    let asked: string[] = [];
    // The clock of a run that is stopped between two events has gone on past its last samples.
    const reached = (): (Span | undefined)[] =>
      this.hasEnded
        ? [run.events.tracks.end, ...asked.map((it) => this.polled.tracks.get(it))].map((it) =>
            spanOf(it?.points.times),
          )
        : [[start, this.time]];
    const source: Source = {
      signals: async (names) => new Map([...this.polled.tracks, ...(await recorded.signals((asked = names)))]),
      get span() {
        return spanOver([[start, start], recorded.span, ...reached()]);
      },
      events: run.events.tracks,
    };
    this.frames = new Frames([source], signals);
  }

  async showing(): Promise<Showing> {
    const live = this.hasEnded ? undefined : { canPause: this.loop.can.pause };
    const reports = [live ? this.run.report() : await (this.whole ??= readReport(this.run.folder))];
    const signals = live
      ? this.signals
      : this.signals.filter((it) => !it.unrecorded || this.polled.tracks.has(it.name));
    return { reports, sources: runNames(reports), signals, live };
  }

  /** Reads these variables from now on, and no others. */
  watch(names: string[]): void {
    this.watched = names;
  }

  /** As of the last reading, so it never waits for an engine that is busy. */
  moment(names: string[], hasReport: boolean): Moment {
    const values = names.map((name) => this.values.get(name));
    return {
      time: this.time,
      isPaused: this.loop.isPaused,
      values: values.map((value) => (value === undefined ? null : displayValue(value))),
      report: hasReport ? this.run.report() : undefined,
    };
  }

  /** The run is over, and its folder complete. */
  end(): void {
    clearInterval(this.timer);
    this.hasEnded = true;
  }

  private poll(): Promise<void> {
    return (this.reading ??= this.read().finally(() => (this.reading = undefined)));
  }

  private async read(): Promise<void> {
    const { loop, watched } = this;
    const followed = watched.filter((name) => this.unrecorded.get(name) === 'followed');
    // A reading that is refused leaves a gap. If the run fails with it, the run tells why.
    const [changes, answer] = await Promise.all([
      followed.length > 0 || this.isFollowing ? loop.changes?.(followed).catch(() => undefined) : undefined,
      watched.length > 0 ? loop.read(watched).catch(() => undefined) : undefined,
    ]);
    this.isFollowing = followed.length > 0;
    this.time = Math.max(this.time, answer?.time ?? this.run.events.tracks.end.points.times.at(-1) ?? this.time);
    this.values = new Map(answer?.values.map((value, i) => [watched[i]!, value]));
    const news = new Map<string, Readings>(changes);
    for (const [name, value] of this.values)
      if (value !== undefined && this.unrecorded.get(name) === 'polled') news.set(name, [[this.time, value]]);
    this.polled.add(news);
  }
}
