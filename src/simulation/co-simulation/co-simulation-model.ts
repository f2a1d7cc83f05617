import { Deque } from '../../base/deque';
import type { Expansion } from '../../base/expansion';
import type { RowBlock } from '../../base/row-block';
import { sameValue, type Value } from '../../base/value';
import type { PortableCall } from '../../fmi/calls';
import { canInterpolate, outputDerivativeOrder } from '../../fmi/description/derivatives';
import type { ModelDescription, Variable } from '../../fmi/description/description';
import type { CoSimulation, Reader, Snapshot, Writer } from '../../fmi/instance';
import { CrossingSearch } from '../../solver/crossing-search';
import type { Pause } from '../../solver/stepper';
import { ChatterGuard, EventIteration, meetsEvent } from '../event-iteration';
import { BandForecast } from '../extrapolation/band-forecast';
import type { Band, Drive, Member, Progress, Stepping, Stop, Strider } from '../model';
import { CoSimulationSteps, type StepRules } from './co-simulation-steps';
import { DrivenInputs } from './driven-inputs';
import { ForeseenBands } from './foreseen-bands';
import { HeldValues } from './held-values';
import { WaitingInputs } from './waiting-inputs';

/** A step that lies ahead, with the FMU's state at its start. */
interface SavedStep {
  start: number;
  end: number;
  snapshot: Snapshot;
}

const maxStepsAhead = 500;
/** In one instant. Each takes time from the next step. */
const maxTinyReactions = 3;

/**
 * A Co-Simulation FMU as a model. To look ahead it saves the FMU's state before each step. Few such FMUs announce their
 * events, so a change of a discrete output counts as one, and is located by repeating its step with other lengths.
 */
export class CoSimulationModel implements Member, Stepping {
  readonly stepping: Stepping = this;
  time = NaN;
  reach = NaN;
  private wantsEnd = false;
  private readonly events: EventIteration | undefined;
  private readonly waiting = new WaitingInputs();
  private tinyReactions = 0;
  private readonly steps: CoSimulationSteps;
  private readonly held: HeldValues;
  private readonly chatter = new ChatterGuard();
  private readonly ahead = new Deque<SavedStep>();
  private readonly spareSnapshots: Snapshot[] = [];
  private stop: Stop | undefined;
  private observer: ((time: number) => void) | undefined;
  private driven: DrivenInputs | undefined;
  /** Each gives some inputs their polynomials for a step. */
  private readonly followers: ((start: number, end: number) => void)[] = [];
  private foreseen: ForeseenBands | undefined;
  /** While `portableStep` looks for the next step: where that ends, once it is found. */
  private sought: { end?: number } | undefined;
  /** The followers have had their say in the next step. */
  private hasCourses = false;

  private bands: readonly Band[] = [];
  private readWatched: Reader = () => undefined;
  /** The variables of the bands, then the discrete ones: now, and at `time`. */
  private readonly watched: Value[] = [];
  private readonly watchedBefore: Value[] = [];
  private search: CrossingSearch | undefined;

  constructor(
    private readonly fmu: CoSimulation,
    private readonly description: ModelDescription,
    private readonly rules: StepRules,
  ) {
    this.time = this.reach = rules.start;
    this.steps = new CoSimulationSteps(fmu, rules);
    this.held = new HeldValues(fmu);
    this.events = fmu.events && new EventIteration(fmu.events, rules.start);
  }

  get terminated(): boolean {
    return this.wantsEnd || this.events?.terminated === true;
  }

  get needsUpdate(): boolean {
    return this.events?.needsUpdate ?? (!this.waiting.isEmpty && !this.isBetweenSteps && !this.terminated);
  }

  get nextEventTime(): number {
    return this.events?.nextEventTime ?? Infinity;
  }

  get fixedStep(): number | undefined {
    return this.rules.isFixed ? this.rules.step : undefined;
  }

  /** The FMU has yet to take the step that `time` lies in, and must take it with the inputs from its start. */
  private get isBetweenSteps(): boolean {
    return this.rules.isFixed && this.steps.position < this.time - this.steps.resolution;
  }

  get position(): number {
    return this.steps.position;
  }

  get evaluatedTime(): number {
    return this.steps.position;
  }

  get checkpoint(): number {
    return this.ahead.length >= maxStepsAhead ? this.ahead.first!.end : Infinity;
  }

  advance(limit: number, pause: Pause): Progress {
    const { steps, rules, nextEventTime } = this;
    const isTimed = !rules.isFixed && meetsEvent(nextEventTime, limit, rules.stop);
    const target = isTimed ? nextEventTime : limit;
    while (!this.stop) {
      const end = steps.nextEnd(target);
      if (this.search && !this.search.done) {
        this.search.probe();
        this.concludeSearch(this.search);
      } else if (steps.wantsEvent || steps.wantsEnd || (rules.isFixed && steps.position >= nextEventTime)) {
        this.stopAt(steps.position, steps.position >= nextEventTime ? 'time-event' : 'state-event');
      } else if (steps.position > this.time && !this.waiting.isEmpty) {
        // The inputs that came during the last step of fixed length are due before the next.
        const isOnTheWay = steps.position < target - steps.resolution;
        this.stopAt(Math.min(steps.position, target), isOnTheWay ? 'time-event' : 'limit');
      } else if (this.driven?.isBehind(steps.position) && steps.position < target - steps.resolution) {
        this.driven.setInPassing(steps.position);
      } else if (rules.isFixed && this.stopsAtEstimate(end ?? target)) {
        break;
      } else if (end === undefined) {
        this.stopAt(target, isTimed ? 'time-event' : 'limit');
      } else if (this.ahead.length >= maxStepsAhead) {
        return 'blocked';
      } else if (this.sought) {
        this.sought.end = end;
        return 'paused';
      } else {
        if (rules.goesBack) this.stepAhead(end);
        else this.stepForGood(end);
        if (steps.position === target && !this.search?.crossing) continue;
      }
      if (!this.hasStopped && pause()) return 'paused';
    }
    return this.stop!;
  }

  private get hasStopped(): boolean {
    return this.stop !== undefined;
  }

  private stopAt(time: number, cause: Stop['cause']): void {
    this.reach = Math.max(time, this.time);
    this.stop = { time: this.reach, cause };
  }

  private stopsAtEstimate(end: number): boolean {
    const crossing = this.foreseen?.estimateCrossing(this.time, end);
    if (crossing !== undefined) this.stopAt(crossing, 'deadband');
    return crossing !== undefined;
  }

  strider(variables: readonly Variable[], rows: RowBlock, calm: Int32Array): Strider | undefined {
    const { rules, steps } = this;
    if (rules.goesBack || rules.step !== rows.grid.interval || this.driven || this.foreseen) return undefined;
    const take = this.fmu.rowSteps?.(variables, rows, calm);
    if (!take) return undefined;
    return (limit) => {
      // Near an event or the limit, rounding decides what comes first.
      const until = Math.min(limit, this.nextEventTime) - rules.step;
      const due = rows.timeOf(rows.next);
      const isAtRest = !this.stop && this.waiting.isEmpty && !steps.wantsEvent && !steps.wantsEnd;
      if (!isAtRest || due >= until || steps.nextEnd(due) !== due) return false;
      const end = steps.takeToRows(take, until);
      if (steps.position >= due) {
        this.held.release();
        this.time = this.reach = steps.position;
      }
      return end === 'break';
    };
  }

  portableStep(limit: number): PortableCall | undefined {
    if (this.terminated || this.rules.goesBack || this.foreseen) return undefined;
    const sought: { end?: number } = (this.sought = {});
    this.advance(limit, () => false);
    this.sought = undefined;
    if (sought.end === undefined) return undefined;
    this.giveCourses(sought.end);
    return this.steps.portable(sought.end);
  }

  private giveCourses(end: number): void {
    for (const follower of this.followers) follower(this.steps.position, end);
    this.hasCourses = true;
  }

  private stepForGood(latest: number): void {
    const { steps, foreseen } = this;
    const end = foreseen && !this.rules.isFixed ? foreseen.shorten(latest) : latest;
    if (!this.hasCourses) this.giveCourses(end);
    this.hasCourses = false;
    steps.take(end);
    this.held.release();
    this.reach = steps.position;
    this.observer?.(this.reach);
    if (foreseen?.isCrossed && !steps.wantsEvent && !steps.wantsEnd) this.stopAt(steps.position, 'deadband');
  }

  private stepAhead(end: number): void {
    const { steps } = this;
    const search = (this.search ??= this.beginSearch());
    const step = { start: steps.position, end, snapshot: this.spareSnapshots.pop() ?? this.fmu.snapshot!() };
    step.snapshot.save();
    this.ahead.push(step);
    steps.take(end, step.snapshot);
    this.held.release();
    this.observer?.(steps.position);
    search.extendTo((step.end = steps.position));
    if (!search.done) search.probe();
    this.concludeSearch(search);
  }

  /** One function for each band, and one that is positive while no discrete variable has changed. */
  private beginSearch(): CrossingSearch {
    const { steps, bands, watched, watchedBefore } = this;
    const evaluate = (time: number, into: Float64Array): void => {
      this.repeatLastStep(time);
      this.readWatched(watched);
      bands.forEach(
        ({ low, high }, i) => (into[i] = Math.min(high - (watched[i] as number), (watched[i] as number) - low)),
      );
      into[bands.length] = watched.every((value, i) => i < bands.length || sameValue(value, watchedBefore[i])) ? 1 : -1;
    };
    const search = new CrossingSearch(bands.length + 1, Infinity, evaluate, steps.resolution);
    this.readWatched(watchedBefore);
    evaluate(steps.position, search.before);
    search.begin(steps.position);
    return search;
  }

  private repeatLastStep(end: number): void {
    const step = this.ahead.last;
    if (!step || end === this.steps.position) return;
    this.steps.returnTo(step.start, step.snapshot);
    this.steps.goTo(end, step.snapshot);
  }

  private concludeSearch({ done, clear, crossing, after }: CrossingSearch): void {
    this.reach = Math.max(clear, this.time);
    if (!done || crossing === undefined) return;
    const step = this.ahead.last!;
    const isDiscrete = after[this.bands.length]! < 0;
    // An output that changes with every step, however short, would otherwise leave no time between its events.
    const isRestless = isDiscrete && step.start <= this.time && clear === step.start;
    this.repeatLastStep(isRestless ? step.end : crossing);
    this.observer?.(this.steps.position);
    this.stopAt(this.steps.position, isDiscrete || this.steps.wantsEvent ? 'state-event' : 'deadband');
  }

  settle(time: number): boolean {
    const { ahead } = this;
    while (ahead.length > 1 && ahead.first!.end <= time) this.spareSnapshots.push(ahead.shift()!.snapshot);
    return true;
  }

  rewind(time: number): void {
    if (this.stop && time >= this.stop.time) return;
    while (this.ahead.length > 1) this.spareSnapshots.push(this.ahead.pop()!.snapshot);
    this.repeatLastStep(time);
    this.stop = undefined;
    this.reach = time;
  }

  commit(): boolean {
    const { steps, ahead, driven } = this;
    const isChange = this.stop?.cause === 'state-event';
    while (ahead.length > 0) this.spareSnapshots.push(ahead.pop()!.snapshot);
    this.time = this.reach;
    this.stop = this.search = undefined;
    this.tinyReactions = 0;
    this.wantsEnd = steps.wantsEnd;
    if (this.terminated) return true;
    if (this.isBetweenSteps) return false;

    const isEvent = steps.wantsEvent || this.time >= this.nextEventTime;
    steps.wantsEvent = false;
    if (isEvent || isChange) this.chatter.note(this.time);
    if (this.events && (isEvent || !this.waiting.isEmpty)) {
      this.openEvent(this.events);
      this.waiting.deliver();
    }
    if (driven?.isBehind(steps.position)) driven.setAtInstant(steps.position);
    return isEvent || isChange;
  }

  private openEvent(events: EventIteration): void {
    events.open(this.time);
    this.held.release();
  }

  update(): void {
    const { steps, events } = this;
    const start = Math.max(steps.position, this.time);
    const hasRoom = this.tinyReactions < maxTinyReactions && start + 2 * steps.resolution <= this.rules.stop;
    if (events) events.update();
    else if (this.rules.reactsAtOnce && hasRoom) this.reactInTinySteps(start);
    else this.waiting.deliver();
  }

  /** Without an event mode, an FMU reacts only in a step, so two tiny ones follow the write. */
  private reactInTinySteps(start: number): void {
    const { steps, held } = this;
    this.tinyReactions++;
    held.holdContinuous();
    this.waiting.deliver();
    steps.goTo(start + steps.resolution);
    const afterFirst = held.peek();
    steps.goTo(start + 2 * steps.resolution);
    held.adoptJumps(afterFirst);
    this.time = this.reach = Math.max(steps.position, this.time);
    this.wantsEnd = steps.wantsEnd;
  }

  react(): void {
    while (this.needsUpdate) this.update();
    this.events?.finish();
  }

  observe(listener: (time: number) => void): void {
    this.observer = listener;
  }

  reader(variables: readonly Variable[]): Reader {
    return this.held.reader(variables);
  }

  writer(variables: readonly Variable[]): Writer {
    const { events } = this;
    const write = (events ? this.fmu : this.held).writer(variables);
    const wait = this.waiting.writer(variables, write);
    return (values) => {
      if (this.terminated) return;
      this.driven?.noteOtherWrite();
      if (!events || this.isBetweenSteps) return wait(values);
      this.openEvent(events);
      write(values);
    };
  }

  watch(bands: readonly Band[], discrete: readonly Variable[]): void {
    this.bands = bands;
    this.readWatched = this.fmu.reader([...bands.map(({ variable }) => variable), ...discrete]);
  }

  foresee(bands: readonly Band[]): void {
    const forecasts = bands.flatMap((band) => BandForecast.of(band, this) ?? []);
    if (forecasts.length > 0) this.foreseen = new ForeseenBands(forecasts, this.steps, this.held, this.rules.step);
  }

  derivativeReader(variable: Variable, order: number): (() => readonly Value[]) | undefined {
    const given = Math.min(order, outputDerivativeOrder(this.description, variable));
    return given >= 1 ? this.held.keep(this.fmu.derivativeReader(variable, Math.floor(given))) : undefined;
  }

  follow(variables: readonly Variable[], coursesOf: (start: number, end: number) => Expansion[]): void {
    const write = this.held.writer(variables);
    const interpolate = this.fmu.interpolator(variables, this.rules.extrapolation);
    this.followers.push((start, end) => {
      const courses = coursesOf(start, end);
      write(courses.map(({ value }) => value));
      interpolate(courses);
    });
  }

  /** Those of the inputs that the FMU can interpolate go straight to their values at the end of each step. */
  private followChords({ variables, valuesAt }: Drive): void {
    const slots = [...variables.keys()].filter((slot) => canInterpolate(this.description, variables[slot]!));
    const pick = (time: number): number[] => {
      const values = valuesAt(time);
      return slots.map((slot) => values[slot] as number);
    };
    const chordsOf = (time: number, end: number): Expansion[] => {
      const last = pick(end);
      return pick(time).map((value, i) => ({ time, value, first: (last[i]! - value) / (end - time) || 0, second: 0 }));
    };
    if (slots.length > 0)
      this.follow(
        slots.map((slot) => variables[slot]!),
        chordsOf,
      );
  }

  drive(drive: Drive): void {
    const { variables, valuesAt } = drive;
    // A step of fixed length is taken once its end is reached, and the file may have jumped by then.
    if (this.rules.extrapolation > 0 && !this.rules.isFixed) this.followChords(drive);
    const writers = { atInstant: this.writer(variables), inPassing: this.held.writer(variables) };
    this.driven = new DrivenInputs(valuesAt, writers, this.time);
  }

  close(): void {
    this.fmu.close();
  }
}
