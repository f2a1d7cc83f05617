import { Deque } from '../../base/deque';
import { Failure } from '../../base/failure';
import type { RowBlock } from '../../base/row-block';
import type { Variable } from '../../fmi/description/description';
import type { ModelExchange, Reader, Writer } from '../../fmi/instance';
import { crosses, CrossingSearch } from '../../solver/crossing-search';
import { createStepper } from '../../solver/methods';
import { copy } from '../../solver/segment';
import type { SolverSettings } from '../../solver/settings';
import { SolverFailure, type Pause, type Stepper } from '../../solver/stepper';
import type { StrideTasks } from '../../solver/stride';
import { ChatterGuard, EventIteration, meetsEvent } from '../event-iteration';
import type { Band, Drive, Member, Progress, Stop, StopCause, Strider } from '../model';
import { Equations, type Refreshed } from './equations';
import { Step } from './step';

/** The steps ahead may hold this many states in all, which bounds their memory to some tens of MiB. */
const maxStatesAhead = 400_000;

/**
 * Solves a Model Exchange FMU ahead without needing to save its state. The FMU sees the steps ahead only as trial
 * evaluations, and each is completed when it becomes final, so going back never crosses a completed step or an event.
 * An FMU whose answers turn out to depend on its completed steps is from then on solved one step at a time.
 */
export class ModelExchangeModel implements Member {
  /** A field that starts as a number is changed in place. Any other gets a new object for each value. */
  time = NaN;
  private readonly events: EventIteration;
  /** A completed step has asked for the end. */
  private wantsEnd = false;
  private readonly equations: Equations;
  private readonly stepper: Stepper;
  private search!: CrossingSearch;
  private readonly chatter = new ChatterGuard();
  /** The states and their nominal values at `time`. */
  private readonly states: Float64Array;
  private readonly nominals: Float64Array;
  private readonly between: Float64Array;
  /** The FMU's indicators at `time`, unless an event has come since they were evaluated. */
  private readonly indicators: Float64Array;
  private indicatorsHold = false;
  private readonly steps = new Deque<Step>();
  private spareSteps: Step[] = [];
  private stop: Stop | undefined;
  private phase: 'idle' | 'stepping' | 'searching' | 'blocked' | 'stuck' = 'idle';
  private stepperFollows = false;
  /** Only a deadband has cut the stepper's last step short. */
  private isSmooth = false;

  constructor(
    private readonly fmu: ModelExchange,
    time: number,
    private readonly stopTime: number,
    private readonly settings: SolverSettings,
    /** False keeps the model from solving more than one step past `time`. */
    private looksAhead: boolean,
    refreshes: Refreshed,
  ) {
    this.time = time;
    const vector = (): Float64Array => new Float64Array(fmu.stateCount);
    [this.states, this.nominals, this.between] = [vector(), vector(), vector()];
    this.indicators = new Float64Array(fmu.indicatorCount);
    this.equations = new Equations(fmu, refreshes);
    this.equations.time = time;
    this.stepper = createStepper(settings.method, this.equations, settings);
    this.watch([]);
    this.events = new EventIteration(fmu.events, time);
  }

  get terminated(): boolean {
    return this.wantsEnd || this.events.terminated;
  }

  get needsUpdate(): boolean {
    return this.events.needsUpdate;
  }

  get nextEventTime(): number {
    return this.events.nextEventTime;
  }

  get reach(): number {
    const { last } = this.steps;
    return last ? last.end : this.time;
  }

  get evaluatedTime(): number {
    return this.equations.time;
  }

  get checkpoint(): number {
    const isDue = this.isBlocked || (this.fmu.needsCompletedSteps && this.steps.length > 1);
    return isDue ? (this.steps.first?.end ?? Infinity) : Infinity;
  }

  private get isBlocked(): boolean {
    return this.phase === 'blocked' || this.phase === 'stuck';
  }

  advance(limit: number, pause: Pause): Progress {
    try {
      return this.solve(limit, pause);
    } catch (error) {
      if (!(error instanceof SolverFailure) || this.reach === this.time) throw error;
      // An input may yet keep the model from getting there. If none does, it fails again from that very time.
      this.phase = 'stuck';
      return 'blocked';
    }
  }

  private solve(limit: number, pause: Pause): Progress {
    const { steps, search, nextEventTime } = this;
    const isTimed = meetsEvent(nextEventTime, limit, this.stopTime);
    const target = isTimed ? nextEventTime : limit;
    if (this.phase === 'stuck') return 'blocked';
    if (this.phase === 'idle' && !this.stop) this.begin();

    while (!this.stop) {
      if (this.phase === 'searching') {
        const step = steps.last!;
        while (!search.done) {
          search.probe();
          step.end = search.clear;
          copy(search.before, step.indicators);
          if (pause()) return 'paused';
        }
        step.end = search.crossing ?? search.clear;
        this.phase = 'stepping';
        if (search.crossing !== undefined) {
          copy(search.after, step.indicators);
          this.stop = {
            time: step.end,
            cause: this.hasCrossed(search.before, search.after) ? 'state-event' : 'deadband',
          };
        } else if (step.end < target && this.mayLookFurther() && pause()) return 'paused';
      } else if (this.reach >= target) {
        this.stop = { time: this.reach, cause: isTimed ? 'time-event' : 'limit' };
      } else if (!this.mayLookFurther()) {
        this.phase = 'blocked';
        return 'blocked';
      } else if (!this.takeStep(target, pause)) {
        return 'paused';
      }
    }
    return this.stop;
  }

  strider(variables: readonly Variable[], rows: RowBlock): Strider | undefined {
    const { equations, stepper } = this;
    if (this.looksAhead || equations.indicatorCount > 0 || !stepper.stride) return undefined;
    const tasks = equations.strideTasks(variables, rows);
    return tasks && ((limit, pause) => this.stride(limit, pause, tasks));
  }

  private stride(limit: number, pause: Pause, tasks: StrideTasks): boolean {
    if (this.phase !== 'stepping' || this.steps.length > 0 || this.stop) return false;
    const { nextEventTime } = this;
    const stride = this.stepper.stride!(
      meetsEvent(nextEventTime, limit, this.stopTime) ? nextEventTime : limit,
      pause,
      tasks,
    );
    if (!stride) return false;
    this.time = stride.time;
    copy(stride.states, this.states);
    if (stride.end === 'refusal') throw this.refusal();
    if (stride.end === 'request') {
      this.wantsEnd = this.fmu.completion!.outcome() === 'terminate';
      this.stopAtStepEvent();
    }
    return stride.end === 'break';
  }

  private begin(): void {
    const { search, time, states } = this;
    if (!this.stepperFollows) this.stepper.restart(time, states, this.nominals, this.isSmooth);
    this.stepperFollows = true;
    this.isSmooth = false;
    this.phase = 'stepping';
    search.begin(time);
    if (search.before.length === 0) return;
    this.equations.indicators(time, states, search.before);
    // Completing a step can move an indicator too.
    if (this.indicatorsHold && this.hasCrossed(this.indicators, search.before))
      this.stop = { time, cause: 'state-event' };
  }

  private mayLookFurther(): boolean {
    const count = this.steps.length;
    return count === 0 || (this.looksAhead && count * (this.states.length + 20) < maxStatesAhead);
  }

  private takeStep(target: number, pause: Pause): boolean {
    this.phase = 'stepping';
    const step = this.spareSteps.pop() ?? new Step(this.equations);
    if (!this.stepper.step(this.equations.stepLimit(this.reach, target), pause, step.segment)) {
      this.spareSteps.push(step);
      return false;
    }
    if (this.steps.length > 0 && this.fmu.needsCompletedSteps) step.keepSample();
    step.end = step.segment.start;
    copy(this.search.before, step.indicators);
    this.steps.push(step);
    this.search.extendTo(step.segment.end);
    this.phase = 'searching';
    return true;
  }

  private hasCrossed(before: Float64Array, after: Float64Array): boolean {
    for (let i = 0; i < this.fmu.indicatorCount; i++) if (crosses(before[i]!, after[i]!)) return true;
    return false;
  }

  settle(time: number): boolean {
    const { steps, fmu } = this;
    // The last step stays open while the solver works on the next, which must see the FMU in one state throughout.
    while (steps.length > (this.isBlocked ? 0 : 1) && steps.first!.end <= time) {
      if (this.completeFirstStep()) {
        this.stopAtStepEvent();
        return false;
      }
      if (fmu.needsCompletedSteps && steps.first?.stillHolds(this.nominals, this.settings) === false) {
        this.looksAhead = false;
        this.dropSteps();
        return false;
      }
    }
    if (steps.length === 0 && this.phase === 'stuck') this.dropSteps();
    else if (steps.length === 0 && this.phase === 'blocked') this.phase = 'stepping';
    return true;
  }

  /** Returns whether the FMU asks for an event, or for the end. */
  private completeFirstStep(): boolean {
    const step = this.steps.shift()!;
    this.spareSteps.push(step);
    if (step.end === this.time) return false;
    this.time = step.end;
    step.segment.statesAt(step.end, this.states);
    for (let i = 0; i < this.indicators.length; i++) this.indicators[i] = step.indicators[i]!;
    this.indicatorsHold = true;
    if (!this.fmu.needsCompletedSteps) return false;
    this.moveToFinalPoint();
    const outcome = this.fmu.completeStep();
    this.wantsEnd = outcome === 'terminate';
    return outcome !== 'continue';
  }

  protected moveToFinalPoint(): void {
    if (!this.equations.moveTo(this.time, this.states)) throw this.refusal();
  }

  private refusal(): SolverFailure {
    return new SolverFailure('The solver cannot go on: the FMU refuses the states that it reached.', this.time);
  }

  private stopAtStepEvent(): void {
    this.dropSteps();
    this.stop = { time: this.time, cause: 'step-event' };
  }

  private dropSteps(keep = 0): void {
    while (this.steps.length > keep) this.spareSteps.push(this.steps.pop()!);
    this.stop = undefined;
    this.phase = 'idle';
    this.stepperFollows = false;
  }

  rewind(time: number): void {
    if (this.stop && time >= this.stop.time) return;
    this.dropSteps(time > this.time ? 1 : 0);
    const step = this.steps.first;
    if (step) step.end = time;
  }

  commit(): boolean {
    const cause: StopCause = this.stop?.cause ?? 'limit';
    const step = this.steps.first;
    const isWhole = this.stop !== undefined && (!step || step.end === step.segment.end);
    const requested = step !== undefined && this.completeFirstStep();
    if (!step || !this.fmu.needsCompletedSteps) this.moveToFinalPoint();
    this.indicatorsHold &&= this.stop !== undefined;
    this.stepperFollows &&= isWhole;
    this.isSmooth = cause === 'deadband';
    this.stop = undefined;
    this.phase = 'idle';

    const isEvent = requested || cause === 'state-event' || cause === 'step-event' || this.time >= this.nextEventTime;
    if (isEvent && !this.terminated) {
      this.chatter.note(this.time);
      this.events.open(this.time);
    }
    return isEvent;
  }

  /** Begins an event at `time`, unless the model has ended. */
  interrupt(): void {
    if (!this.terminated) this.events.open(this.time);
  }

  update(): void {
    this.events.update();
    this.equations.noteChange();
  }

  react(): void {
    const { fmu, nominals } = this;
    while (this.needsUpdate) this.update();
    if (!this.events.finish()) return;
    this.stepperFollows = this.isSmooth = this.indicatorsHold = false;
    if (fmu.stateCount === 0) return;
    fmu.getStates(this.states);
    if (this.states.some(Number.isNaN)) throw new Failure('A state of the model is NaN.');
    fmu.getNominals(nominals);
    for (let i = 0; i < nominals.length; i++) nominals[i] = Math.abs(nominals[i]!) || 1;
  }

  preview(time: number): void {
    const { steps } = this;
    const step = (steps.length > 1 ? steps.find(({ end }) => end > time) : undefined) ?? steps.last;
    if (!step) return this.moveToFinalPoint();
    step.segment.statesAt(time, this.between);
    this.equations.moveTo(time, this.between);
  }

  drive(drive: Drive): void {
    this.equations.drive(drive);
  }

  reader(variables: readonly Variable[]): Reader {
    return this.equations.reader(variables);
  }

  writer(variables: readonly Variable[]): Writer {
    const write = this.fmu.writer(variables);
    return (values) => {
      if (this.terminated) return;
      this.interrupt();
      write(values);
      this.equations.noteChange();
    };
  }

  watch(bands: readonly Band[]): void {
    const { equations, between } = this;
    equations.watch(bands);
    this.spareSteps = [];
    this.search = new CrossingSearch(equations.indicatorCount, this.settings.eventScan, (time, into) => {
      this.steps.last!.segment.statesAt(time, between);
      equations.indicators(time, between, into);
    });
  }

  close(): void {
    this.fmu.close();
  }
}
