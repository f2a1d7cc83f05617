import { Deque } from '../base/deque';
import { sameValue, type Value } from '../base/value';
import type { Variable } from '../fmi/description';
import type { CoSimulation, EventMode, Reader, Snapshot, Writer } from '../fmi/instance';
import { CrossingSearch } from '../solver/crossing-search';
import type { Pause } from '../solver/stepper';
import { CoSimulationSteps, type StepRules } from './co-simulation-steps';
import { ChatterGuard, meetsEvent, runEvent } from './event-iteration';
import { HeldValues } from './held-values';
import type { Band, Drive, Model, Progress, Stop } from './model';

/** A step that lies ahead, with the FMU's state at its start. */
interface SavedStep {
  start: number;
  end: number;
  snapshot: Snapshot;
}

const maxStepsAhead = 500;

/**
 * A Co-Simulation FMU as a model. To look ahead it saves the FMU's state before each step. Few such FMUs announce their
 * events, so a change of a discrete output counts as one, and is located by repeating its step with other lengths.
 */
export class CoSimulationModel implements Model {
  time: number;
  reach: number;
  terminated = false;
  private readonly steps: CoSimulationSteps;
  private readonly held: HeldValues;
  private readonly chatter = new ChatterGuard();
  private readonly ahead = new Deque<SavedStep>();
  private readonly spareSnapshots: Snapshot[] = [];
  nextEventTime = Infinity;
  private stop: Stop | undefined;
  private driveInputs: (() => void) | undefined;

  private bands: readonly Band[] = [];
  private readWatched: Reader = () => undefined;
  /** The variables of the bands, then the discrete ones: now, and at `time`. */
  private readonly watched: Value[] = [];
  private readonly watchedBefore: Value[] = [];
  private search: CrossingSearch | undefined;

  constructor(
    private readonly fmu: CoSimulation,
    private readonly rules: StepRules,
    private readonly stopTime: number,
  ) {
    this.time = this.reach = rules.start;
    this.steps = new CoSimulationSteps(fmu, rules);
    this.held = new HeldValues(fmu, () => this.steps.noteWrite());
    if (fmu.events) this.finishEvent(fmu.events);
  }

  get hasFixedStep(): boolean {
    return this.rules.isFixed;
  }

  get evaluatedTime(): number {
    return this.steps.position;
  }

  get checkpoint(): number {
    return this.ahead.length >= maxStepsAhead ? this.ahead.first!.end : Infinity;
  }

  advance(limit: number, pause: Pause): Progress {
    const { steps, rules, nextEventTime } = this;
    const isTimed = !rules.isFixed && meetsEvent(nextEventTime, limit, this.stopTime);
    const target = isTimed ? nextEventTime : limit;
    while (!this.stop) {
      const end = steps.nextEnd(target);
      if (this.search && !this.search.done) {
        this.search.probe();
        this.concludeSearch(this.search);
      } else if (steps.wantsEvent || steps.wantsEnd || (rules.isFixed && steps.position >= nextEventTime)) {
        this.stopAt(steps.position, steps.position >= nextEventTime ? 'time-event' : 'state-event');
      } else if (end === undefined) {
        this.stopAt(target, isTimed ? 'time-event' : 'limit');
      } else if (this.ahead.length >= maxStepsAhead) {
        return 'blocked';
      } else {
        if (rules.goesBack) this.stepAhead(end);
        else this.stepForGood(end);
        if (steps.position === target && !this.search?.crossing) continue;
      }
      if (!this.hasStopped && pause()) return 'paused';
    }
    return this.stop;
  }

  private get hasStopped(): boolean {
    return this.stop !== undefined;
  }

  private stopAt(time: number, cause: Stop['cause']): void {
    this.reach = Math.max(time, this.time);
    this.stop = { time: this.reach, cause };
  }

  private stepForGood(end: number): void {
    if (this.steps.position > this.time) this.driveInputs?.();
    this.steps.take(end);
    this.held.release();
    this.reach = this.steps.position;
  }

  private stepAhead(end: number): void {
    const { steps } = this;
    const search = (this.search ??= this.beginSearch());
    const step = { start: steps.position, end, snapshot: this.spareSnapshots.pop() ?? this.fmu.snapshot!() };
    step.snapshot.save();
    this.ahead.push(step);
    steps.take(end, step.snapshot);
    this.held.release();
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

  commit(leavesEvent = false): boolean {
    const { steps, ahead } = this;
    const { events } = this.fmu;
    const isChange = this.stop?.cause === 'state-event';
    while (ahead.length > 0) this.spareSnapshots.push(ahead.pop()!.snapshot);
    this.time = this.reach;
    this.stop = this.search = undefined;
    this.terminated = steps.wantsEnd;
    if (this.terminated) return true;

    const isEvent = steps.wantsEvent || this.time >= this.nextEventTime;
    steps.wantsEvent = false;
    if (isEvent || isChange) this.chatter.note(this.time);
    if (isEvent && events && !leavesEvent) this.inEvent(events, () => undefined);
    if (!this.hasEnded) this.driveInputs?.();
    return isEvent || isChange;
  }

  private get hasEnded(): boolean {
    return this.terminated;
  }

  private inEvent(events: EventMode, write: () => void): void {
    events.enter(this.time);
    write();
    this.held.release();
    this.finishEvent(events);
  }

  private finishEvent(events: EventMode): void {
    ({ terminate: this.terminated, nextEventTime: this.nextEventTime } = runEvent(events, this.time));
  }

  reader(variables: readonly Variable[]): Reader {
    return this.held.reader(variables);
  }

  writer(variables: readonly Variable[]): Writer {
    const { events } = this.fmu;
    const write = events ? this.fmu.writer(variables) : this.held.writer(variables);
    if (events) return (values) => this.inEvent(events, () => write(values));
    return this.rules.reactsAtOnce ? (values) => this.writeAndReact(() => write(values)) : write;
  }

  /** Without an event mode, an FMU reacts only in a step, so two tiny ones follow the write. */
  private writeAndReact(write: () => void): void {
    const { steps, held } = this;
    write();
    const start = Math.max(steps.position, this.time);
    if (start + 2 * steps.resolution > this.stopTime) return;
    steps.goTo(start + steps.resolution);
    const afterFirst = held.peek();
    steps.goTo(start + 2 * steps.resolution);
    held.adoptJumps(afterFirst);
    this.time = this.reach = Math.max(steps.position, this.time);
    this.terminated = steps.wantsEnd;
  }

  watch(bands: readonly Band[], discrete: readonly Variable[]): void {
    this.bands = bands;
    this.readWatched = this.fmu.reader([...bands.map(({ variable }) => variable), ...discrete]);
  }

  drive({ variables, valuesAt }: Drive): void {
    const write = this.held.writer(variables);
    this.driveInputs = () => write(valuesAt(this.steps.position));
  }

  close(): void {
    this.fmu.close();
  }
}
