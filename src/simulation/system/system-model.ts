import { gridPoint, sameInstant } from '../../base/instant';
import { sameValue, type Value } from '../../base/value';
import type { Variable } from '../../fmi/description';
import type { Reader, Writer } from '../../fmi/instance';
import type { Pause } from '../../solver/stepper';
import type { Band, Drive, Model, Progress, Stop } from '../model';
import type { Exchange } from './exchange';
import type { SystemAccess } from './system-access';

export interface SystemMember {
  model: Model;
  /** Model Exchange is solved ahead, so that a step can end at its events. Co-Simulation steps once that end is final. */
  looksAhead: boolean;
}

const never: Pause = () => false;

/** Brings a member to `time`. Returns whether it has an event there, which is left for the exchange. */
function bring({ model, looksAhead }: SystemMember, time: number): boolean {
  const own = sameInstant(model.reach, time) ? model.reach : Math.max(time, model.time);
  if (looksAhead && model.reach >= own && model.settle(own)) {
    model.rewind(own);
    return model.commit(true);
  }
  for (;;) {
    const stop = model.advance(time, never);
    if (!model.settle(model.reach) || typeof stop === 'string') continue;
    const isThere = stop.time >= time || sameInstant(stop.time, time);
    const hasEvent = model.commit(isThere);
    if (isThere || model.terminated) return hasEvent;
  }
}

/**
 * Several connected FMUs as one model. All advance by one communication step with their inputs held, and then exchange
 * their values in that instant. An exchange cannot be undone, so the system looks no further ahead than the next.
 */
export class SystemModel implements Model {
  reach: number;
  readonly hasFixedStep = false;
  private readonly start: number;
  private stop: Stop | undefined;
  /** The step in the making: where it ends, and how many members have been solved that far. */
  private step: { end: number; cause?: Stop['cause']; solved: number } | undefined;
  /** The exchange at `time` has been made, and found something to tell. */
  private hasNews = false;
  private hasStarted = false;
  private bands: readonly Band[] = [];
  private readWatched: Reader = () => undefined;
  private readonly watched: Value[] = [];
  private watchedBefore: Value[] = [];

  constructor(
    private readonly members: readonly SystemMember[],
    private readonly exchange: Exchange,
    private readonly access: SystemAccess,
    public time: number,
    private readonly interval: number,
  ) {
    this.start = this.reach = time;
  }

  get terminated(): boolean {
    return this.members.some(({ model }) => model.terminated);
  }

  get evaluatedTime(): number {
    return this.members.reduce((latest, { model }) => Math.max(latest, model.evaluatedTime), this.time);
  }

  get checkpoint(): number {
    return this.stop || this.step?.solved !== this.members.length ? Infinity : this.reach;
  }

  /** The first exchange waits until all readers are made, since a member may not be read once it has been written. */
  private begin(): void {
    if (this.hasStarted) return;
    this.hasStarted = true;
    this.pass();
  }

  /** Exchanges the values. Returns whether one that is watched asks for an event. */
  private pass(): boolean {
    const { bands, watched, watchedBefore } = this;
    this.exchange.run();
    this.readWatched(watched);
    this.watchedBefore = [...watched];
    return watched.some((value, i) =>
      bands[i] ? Number(value) <= bands[i].low || Number(value) >= bands[i].high : !sameValue(value, watchedBefore[i]),
    );
  }

  private nextStep(limit: number): NonNullable<SystemModel['step']> {
    const { start, time, interval } = this;
    const onGrid = gridPoint(start, Math.floor((time - start) / interval + 1e-9) + 1, interval);
    const end = onGrid > limit || sameInstant(onGrid, limit) ? limit : onGrid;
    const announced = this.members.reduce(
      (first, { model, looksAhead }) =>
        looksAhead || model.hasFixedStep ? first : Math.min(first, model.nextEventTime ?? Infinity),
      Infinity,
    );
    if (announced < end && !sameInstant(announced, end))
      return { end: Math.max(announced, time), cause: 'time-event', solved: 0 };
    return { end, cause: end === limit ? 'limit' : undefined, solved: 0 };
  }

  advance(limit: number, pause: Pause): Progress {
    this.begin();
    if (this.stop) return this.stop;
    const step = (this.step ??= this.nextStep(limit));
    for (; step.solved < this.members.length; step.solved++) {
      const { model, looksAhead } = this.members[step.solved]!;
      const stop = looksAhead ? model.advance(step.end, pause) : 'blocked';
      if (stop === 'paused') return stop;
      if (stop === 'blocked' || stop.cause === 'limit' || (sameInstant(stop.time, step.end) && step.cause)) continue;
      step.cause = stop.cause;
      if (!sameInstant(stop.time, step.end)) step.end = Math.max(stop.time, this.time);
    }
    this.reach = step.end;
    return step.cause === 'limit' && step.end === limit ? (this.stop = { time: limit, cause: 'limit' }) : 'blocked';
  }

  private finishStep(): boolean {
    this.begin();
    for (const [i, member] of this.members.entries()) if (bring(member, this.reach)) this.exchange.noteEvent(i);
    this.time = this.reach;
    this.step = undefined;
    return this.pass();
  }

  settle(time: number): boolean {
    if (this.checkpoint > time) return true;
    const { cause = 'limit' } = this.step!;
    this.hasNews = this.finishStep() || cause !== 'limit' || this.terminated;
    if (this.hasNews) this.stop = { time: this.time, cause: cause === 'limit' ? 'step-event' : cause };
    return !this.hasNews;
  }

  rewind(time: number): void {
    if (this.stop && time >= this.stop.time) return;
    this.stop = undefined;
    this.reach = time;
  }

  commit(): boolean {
    const hasNews = this.hasNews || this.finishStep();
    this.hasNews = false;
    this.stop = undefined;
    return hasNews;
  }

  reader(variables: readonly Variable[]): Reader {
    const read = this.access.reader(variables);
    return (into) => {
      this.begin();
      read(into);
    };
  }

  writer(variables: readonly Variable[]): Writer {
    const write = this.access.writer(variables);
    return (values) => {
      this.begin();
      write(values);
      this.pass();
    };
  }

  watch(bands: readonly Band[], discrete: readonly Variable[]): void {
    this.bands = bands;
    this.readWatched = this.access.reader([...bands.map(({ variable }) => variable), ...discrete]);
  }

  drive(drive: Drive): void {
    this.access.drive(drive);
  }

  close(): void {
    for (const { model } of this.members) model.close();
  }
}
