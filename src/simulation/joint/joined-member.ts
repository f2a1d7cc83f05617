import { sameInstant } from '../../base/instant';
import type { Calls } from '../../fmi/calls';
import type { Variable } from '../../fmi/description/description';
import type { ModelExchange, Reader, Writer } from '../../fmi/instance';
import { crosses } from '../../solver/crossing-search';
import { EventIteration } from '../event-iteration';
import type { Band, Drive, Part } from '../model';
import { Equations } from '../model-exchange/equations';
import type { Terminals } from '../system/passage';

/** The solver that a member shares with others. */
export interface SharedSolver {
  readonly time: number;
  /** An event begins, after which the solution starts anew. */
  interrupt(): void;
  /** No step may pass these times. */
  avoid(nextCorner: Drive['nextCorner']): void;
  watchMember(member: JoinedMember, bands: readonly Band[]): void;
}

/** A Model Exchange FMU whose states are solved with those of others. Its events are its own. */
export class JoinedMember implements Part {
  readonly states: Float64Array;
  readonly indicators: Float64Array;
  /** As they were after the last event of any member. */
  private readonly indicatorsBefore: Float64Array;
  private readonly equations: Equations;
  private readonly events: EventIteration;
  private request: ReturnType<ModelExchange['completeStep']> = 'continue';
  /** That of its last time event, which rounding may have put after the others' instant. It never goes back before. */
  private earliest = -Infinity;
  private isDriven = false;

  constructor(
    readonly fmu: ModelExchange,
    private readonly solver: SharedSolver,
    start: number,
    private readonly stopTime: number,
  ) {
    this.states = fmu.prepared?.point ?? new Float64Array(fmu.stateCount);
    this.indicators = new Float64Array(fmu.indicatorCount);
    this.indicatorsBefore = new Float64Array(fmu.indicatorCount);
    // The others' derivatives depend on its outputs, so none may be stale.
    this.equations = new Equations(fmu, 'all');
    this.events = new EventIteration(fmu.events, start);
  }

  get terminated(): boolean {
    return this.request === 'terminate' || this.events.terminated;
  }

  get needsUpdate(): boolean {
    return this.events.needsUpdate;
  }

  get nextEventTime(): number {
    return this.events.nextEventTime;
  }

  /** Its continuous inputs and outputs between two events. */
  readonly terminals: Terminals = {
    reader: (variables) => this.reader(variables),
    writer: (variables) => {
      const write = this.fmu.writer(variables);
      return (values) => {
        write(values);
        this.equations.noteChange();
      };
    },
    mayRead: () => true,
    mayWrite: () => true,
  };

  /** To `time` and its `states`. Returns false if the FMU refuses them. */
  moveTo(time: number): boolean {
    return this.equations.moveTo(Math.max(time, this.earliest), this.states);
  }

  /** Whether its FMU's prepared call, and then `noteChange`, do all that `moveTo` would. */
  movesPlainlyTo(time: number): boolean {
    return !this.isDriven && time >= this.earliest;
  }

  /** To be called after the FMU was moved or written to from outside. */
  noteChange(): void {
    this.equations.noteChange();
  }

  /** Those that bring these variables up to date. */
  callsBeforeReading(variables: readonly Variable[]): Calls[] {
    return this.equations.needsRefresh(variables) ? [this.fmu.prepared!.derive] : [];
  }

  completeStep(): ReturnType<ModelExchange['completeStep']> {
    const request = this.fmu.needsCompletedSteps ? this.fmu.completeStep() : 'continue';
    if (request !== 'continue') this.request = request;
    return request;
  }

  noteIndicators(): void {
    if (this.indicators.length > 0) this.fmu.getIndicators(this.indicatorsBefore);
  }

  private hasCrossed(): boolean {
    const { indicators, indicatorsBefore } = this;
    if (indicators.length > 0) this.fmu.getIndicators(indicators);
    return indicators.some((value, i) => crosses(indicatorsBefore[i]!, value));
  }

  /** Enters an event if one of its own is due. */
  openOwnEvent(time: number): void {
    const { nextEventTime } = this;
    if (nextEventTime > time && sameInstant(nextEventTime, time) && nextEventTime <= this.stopTime) {
      this.earliest = nextEventTime;
      this.moveTo(time);
      this.completeStep();
    }
    const own = Math.max(time, this.earliest);
    if (this.terminated || !(this.request === 'event' || own >= nextEventTime || this.hasCrossed())) return;
    this.request = 'continue';
    this.events.open(own);
  }

  update(): void {
    this.events.update();
    this.equations.noteChange();
  }

  react(): void {
    while (this.needsUpdate) this.update();
    this.events.finish();
  }

  reader(variables: readonly Variable[]): Reader {
    return this.equations.reader(variables);
  }

  writer(variables: readonly Variable[]): Writer {
    const write = this.terminals.writer(variables);
    return (values) => {
      if (this.terminated) return;
      this.solver.interrupt();
      this.events.open(Math.max(this.solver.time, this.earliest));
      write(values);
    };
  }

  watch(bands: readonly Band[]): void {
    this.solver.watchMember(this, bands);
  }

  drive(drive: Drive): void {
    this.isDriven = true;
    this.equations.drive(drive);
    this.solver.avoid(drive.nextCorner);
  }
}
