import { gridPoint, sameInstant } from '../../base/instant';
import { sameValue, type Value } from '../../base/value';
import type { Variable } from '../../fmi/description/description';
import type { Reader, Writer } from '../../fmi/instance';
import type { Pause } from '../../solver/stepper';
import type { Extrapolation } from '../extrapolation/extrapolation';
import type { Band, Drive, Model, Progress, Stop } from '../model';
import type { Exchange } from './exchange';
import { StepTeam, type TeamMember } from './step-team';
import type { SystemAccess } from './system-access';
import { SystemBands } from './system-bands';

export interface SystemMember extends TeamMember {
  /** Model Exchange is solved ahead, so that a step can end at its events. Co-Simulation steps once that end is final. */
  looksAhead: boolean;
  /** The indices of the FMUs that it moves. */
  fmus: readonly number[];
}

export interface SystemParts {
  members: readonly SystemMember[];
  exchange: Exchange;
  /** Says, for less than an exchange costs, that one would do nothing now. */
  isAtRest?: () => boolean;
  access: SystemAccess;
  /** Absent where inputs are held. */
  extrapolation?: Extrapolation;
}

const never: Pause = () => false;

/** The step in the making. */
interface Step {
  /** Where it would end if no member had an event on the way. Each is solved that far, so none depends on another's place. */
  target: number;
  /** The first of those events, or else the target. */
  end: number;
  /** Undefined at a mere exchange of values. */
  cause?: Stop['cause'];
  /** How many members have been solved. */
  solved: number;
}

/** Brings a member to `time`. An event that it has there is left for the exchange. Returns whether it had any. */
function bring({ model, looksAhead }: SystemMember, time: number): boolean {
  const own = sameInstant(model.reach, time) ? model.reach : Math.max(time, model.time);
  if (looksAhead && model.reach >= own && model.settle(own)) {
    model.rewind(own);
    return model.commit();
  }
  let hadEvent = false;
  while (!model.terminated) {
    const stop = model.advance(time, never);
    if (!model.settle(model.reach) || typeof stop === 'string') continue;
    if (model.commit()) hadEvent = true;
    if (stop.time >= time || sameInstant(stop.time, time)) break;
    model.react();
  }
  return hadEvent;
}

/**
 * Several connected FMUs as one model. All advance by one communication step, and then exchange
 * their values in that instant. An exchange cannot be undone, so the system looks no further ahead than the next.
 */
export class SystemModel implements Model {
  time = NaN;
  reach = NaN;
  private readonly start: number;
  private stop: Stop | undefined;
  private step: Step | undefined;
  /** The exchange at `time` has been made, and found something to tell. */
  private hasNews = false;
  private needsExchange = true;
  /** The exchanges are at the multiples of these: the communication step, and each longer step that a member is bound to. */
  private readonly intervals: number[];
  private readonly members: readonly SystemMember[];
  /** Absent if all members must step on this thread. */
  private readonly team: StepTeam<SystemMember> | undefined;
  private bands: readonly Band[] = [];
  private placedBands: SystemBands | undefined;
  private readWatched: Reader | undefined;
  private readonly watched: Value[] = [];
  private watchedBefore: Value[] = [];

  constructor(
    private readonly parts: SystemParts,
    start: number,
    interval: number,
    readonly warnings: readonly string[],
  ) {
    this.start = this.time = this.reach = start;
    this.members = parts.members;
    if (this.members.some(({ isPortable }) => isPortable)) this.team = new StepTeam(this.members, this.bringToReach);
    const fixedSteps = parts.members.flatMap(({ model }) => model.fixedStep ?? []);
    this.intervals = [interval, ...new Set(fixedSteps.filter((step) => step > interval))];
  }

  get terminated(): boolean {
    return this.members.some(({ model }) => model.terminated);
  }

  get evaluatedTime(): number {
    const asked = this.members.filter(({ looksAhead }, i) => looksAhead || i <= (this.team?.failed ?? Infinity));
    return asked.reduce((latest, { model }) => Math.max(latest, model.evaluatedTime), this.time);
  }

  get checkpoint(): number {
    return this.stop || this.step?.solved !== this.members.length ? Infinity : this.reach;
  }

  /** Exchanges the values. Returns why one that is watched asks for an event, if one does. */
  private pass(): Stop['cause'] | undefined {
    if (!this.parts.isAtRest?.()) this.parts.exchange.run();
    // Members that are solved as one go on only now that all of them have left their events.
    for (const { model } of this.members) model.react();
    if (!this.terminated) this.parts.extrapolation?.depart(this.time);
    this.needsExchange = false;
    return this.readWatched && this.newsOf(this.readWatched);
  }

  private newsOf(read: Reader): Stop['cause'] | undefined {
    const { bands, watched, watchedBefore } = this;
    read(watched);
    this.watchedBefore = [...watched];
    if (watched.some((value, i) => i >= bands.length && !sameValue(value, watchedBefore[i]))) return 'step-event';
    const isOutside = ({ low, high }: Band, i: number): boolean =>
      Number(watched[i]) <= low || Number(watched[i]) >= high;
    return bands.some(isOutside) ? 'deadband' : undefined;
  }

  private nextStep(limit: number): Step {
    const { start, time } = this;
    let target = Infinity;
    for (const interval of this.intervals)
      target = Math.min(target, gridPoint(start, Math.floor((time - start) / interval + 1e-9) + 1, interval));
    if (target > limit || sameInstant(target, limit)) target = limit;
    target = this.parts.extrapolation?.nextExchange(time, target) ?? target;
    target = this.placedBands?.nextExchange(time, target) ?? target;
    let cause: Step['cause'] = target === limit ? 'limit' : undefined;

    let announced = Infinity;
    for (const { model } of this.members)
      if (model.fixedStep === undefined) announced = Math.min(announced, model.nextEventTime);
    if (announced < target && !sameInstant(announced, target)) {
      target = Math.max(announced, time);
      cause = 'time-event';
    }
    return { target, end: target, cause, solved: 0 };
  }

  advance(limit: number, pause: Pause): Progress {
    if (this.stop) return this.stop;
    const step = (this.step ??= this.nextStep(limit));
    for (; step.solved < this.members.length; step.solved++) {
      const { model, looksAhead } = this.members[step.solved]!;
      const stop = looksAhead ? model.advance(step.target, pause) : 'blocked';
      if (stop === 'paused') return stop;
      if (stop === 'blocked' || stop.cause === 'limit') continue;
      const time = sameInstant(stop.time, step.target) ? step.target : Math.max(stop.time, this.time);
      if (time < step.end || (time === step.end && !step.cause)) [step.end, step.cause] = [time, stop.cause];
    }
    this.reach = step.end;
    return step.cause ? (this.stop = { time: step.end, cause: step.cause }) : 'blocked';
  }

  private readonly bringToReach = (member: SystemMember): void => {
    if (bring(member, this.reach)) for (const fmu of member.fmus) this.parts.extrapolation?.disturb(fmu);
  };

  private finishStep(): void {
    const { access, extrapolation } = this.parts;
    if (this.team) this.team.stepTo(this.reach);
    else for (const member of this.members) this.bringToReach(member);
    this.time = this.reach;
    access.passTime(this.time);
    extrapolation?.arrive(this.time);
    this.step = undefined;
    this.needsExchange = true;
  }

  settle(time: number): boolean {
    if (this.checkpoint > time) return true;
    this.finishStep();
    const news = this.pass();
    const cause = this.terminated ? 'step-event' : news;
    this.hasNews = cause !== undefined;
    if (cause) this.stop = { time: this.time, cause };
    return !this.hasNews;
  }

  rewind(time: number): void {
    if (this.stop && time >= this.stop.time) return;
    this.stop = undefined;
    this.reach = time;
  }

  commit(): boolean {
    if (!this.hasNews) this.finishStep();
    const hasEvent = this.hasNews || this.members.some(({ model }) => model.needsUpdate);
    this.hasNews = false;
    this.stop = undefined;
    return hasEvent;
  }

  react(): void {
    if (this.needsExchange) this.pass();
  }

  reader(variables: readonly Variable[]): Reader {
    return this.parts.access.reader(variables);
  }

  writer(variables: readonly Variable[]): Writer {
    const write = this.parts.access.writer(variables, (member) => this.parts.extrapolation?.disturb(member));
    return (values) => {
      write(values);
      this.needsExchange = true;
    };
  }

  watch(bands: readonly Band[], discrete: readonly Variable[]): void {
    this.placedBands = new SystemBands(bands, this.parts.access, this.intervals[0]!);
    this.placedBands.giveToSolvers();
    this.lookAt(bands, discrete);
  }

  foresee(bands: readonly Band[]): void {
    this.placedBands = new SystemBands(bands, this.parts.access, this.intervals[0]!);
    this.lookAt(this.placedBands.foreseen, []);
  }

  private lookAt(bands: readonly Band[], discrete: readonly Variable[]): void {
    this.bands = bands;
    this.readWatched = this.parts.access.reader([...bands.map(({ variable }) => variable), ...discrete]);
  }

  drive(drive: Drive): void {
    this.parts.access.drive(drive);
  }

  close(): void {
    for (const { model } of this.members) model.close();
  }
}
