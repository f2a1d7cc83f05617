import { sameInstant } from '../../base/instant';
import type { NativeCall } from '../../base/native-call';
import type { RowBlock } from '../../base/row-block';
import type { Value } from '../../base/value';
import type { Calls } from '../../fmi/calls';
import type { Variable } from '../../fmi/description/description';
import type { ModelExchange, Reader, Writer } from '../../fmi/instance';
import { SolverFailure, type NativeOde, type Ode } from '../../solver/stepper';
import type { StrideTasks } from '../../solver/stride';
import type { Band, Drive } from '../model';

/**
 * Some FMUs compute variables only along with their derivatives, so these are evaluated before a read: for `all`
 * continuous variables, or, where that costs too much time, only for the `internal` ones and the derivatives.
 */
export type Refreshed = 'all' | 'internal';

function nativeCalls(lists: readonly Calls[]): NativeCall[] | undefined {
  const calls = lists.flatMap(({ native }) => native ?? []);
  return calls.length === lists.length ? calls : undefined;
}

/** The continuous part of a Model Exchange FMU, as the solver and the search for events see it. */
export class Equations implements Ode {
  readonly size: number;
  readonly directionalDerivative: Ode['directionalDerivative'];
  /** Absent once an input is driven. */
  native: NativeOde | undefined;
  /** The time of the last evaluation. */
  time = 0;
  /** The last evaluation of the derivatives. The vectors are the stepper's, and hold until it evaluates again. */
  readonly last: { time: number; states: Float64Array; derivatives: Float64Array };
  private bands: readonly Band[] = [];
  private readonly drives: { drive: Drive; write: Writer }[] = [];
  private readBands: Reader | undefined;
  private readonly banded: Value[] = [];
  /** The derivatives have been evaluated since the FMU last changed. */
  private isEvaluated = false;
  private readonly unusedDerivatives: Float64Array;

  constructor(
    private readonly fmu: ModelExchange,
    private readonly refreshed: Refreshed,
  ) {
    this.unusedDerivatives = new Float64Array(fmu.stateCount);
    this.size = fmu.stateCount;
    this.directionalDerivative = fmu.directionalDerivative;
    this.last = { time: 0, states: new Float64Array(0), derivatives: new Float64Array(0) };
    const { prepared } = fmu;
    const evaluate = prepared?.evaluate.native;
    const noteCalls = this.noteEvaluation.bind(this);
    this.native = evaluate && { evaluate, point: prepared.point, slopes: prepared.slopes, noteCalls };
  }

  /** The FMU's event indicators, then one for each band. */
  get indicatorCount(): number {
    return this.fmu.indicatorCount + this.bands.length;
  }

  watch(bands: readonly Band[]): void {
    this.bands = bands;
    this.readBands = bands.length > 0 ? this.reader(bands.map(({ variable }) => variable)) : undefined;
  }

  /** Its values belong to the point where the FMU is. */
  reader(variables: readonly Variable[]): Reader {
    const read = this.fmu.reader(variables);
    if (!this.needsRefresh(variables)) return read;
    return (into) => {
      if (!this.isEvaluated) this.fmu.getDerivatives(this.unusedDerivatives);
      this.isEvaluated = true;
      read(into);
    };
  }

  /** Whether the derivatives must be evaluated before these are read. */
  needsRefresh(variables: readonly Variable[]): boolean {
    return this.size > 0 && variables.some((variable) => this.mayBeStale(variable));
  }

  private mayBeStale({ variability, causality, isState, isDerivative }: Variable): boolean {
    if (variability !== 'continuous' || causality === 'input' || isState) return false;
    return this.refreshed === 'all' || causality === 'local' || isDerivative === true;
  }

  /** What the kernel must call for rows of these variables and for completed steps. Undefined if it cannot. */
  strideTasks(variables: readonly Variable[], rows: RowBlock): StrideTasks | undefined {
    const { prepared, completion, doubles, needsCompletedSteps } = this.fmu;
    const values = this.native && doubles?.(variables);
    if (!prepared || !completion || !values) return undefined;
    const forRow = [prepared.move, ...(this.needsRefresh(variables) ? [prepared.derive] : []), values.get];
    const [rowCalls, completingCalls] = [forRow, needsCompletedSteps ? [prepared.move, completion.call] : []].map(
      nativeCalls,
    );
    return rowCalls && completingCalls && { rows, rowCalls, values, completingCalls, requests: completion.requests };
  }

  /** To be called after a write or an event. */
  noteChange(): void {
    this.isEvaluated = false;
  }

  /** How far a solver step from `time` may go towards `target`. */
  stepLimit(time: number, target: number): number {
    let corner = Infinity;
    for (const { drive } of this.drives) corner = Math.min(corner, drive.nextCorner(time));
    return corner > time && corner < target && !sameInstant(corner, target) ? corner : target;
  }

  drive(drive: Drive): void {
    this.native = undefined;
    this.drives.push({ drive, write: this.fmu.writer(drive.variables) });
  }

  moveTo(time: number, states: Float64Array): boolean {
    this.time = time;
    this.isEvaluated = false;
    const isAccepted = this.fmu.setPoint(time, states);
    for (const { drive, write } of this.drives) write(drive.valuesAt(time));
    return isAccepted;
  }

  private noteEvaluation(time: number, states: Float64Array, derivatives: Float64Array): void {
    const { last } = this;
    this.time = last.time = time;
    this.isEvaluated = false;
    last.states = states;
    last.derivatives = derivatives;
  }

  derivatives(time: number, states: Float64Array, into: Float64Array): boolean {
    this.noteEvaluation(time, states, into);
    if (!this.evaluate(time, states, into)) return false;
    for (let i = 0; i < into.length; i++) if (!Number.isFinite(into[i])) return false;
    return true;
  }

  private evaluate(time: number, states: Float64Array, into: Float64Array): boolean {
    const { fmu } = this;
    if (!fmu.evaluate || this.drives.length > 0) return this.moveTo(time, states) && fmu.getDerivatives(into);
    return fmu.evaluate(time, states, into);
  }

  indicators(time: number, states: Float64Array, into: Float64Array): void {
    const { fmu, bands, banded } = this;
    let defined = this.moveTo(time, states) && (fmu.indicatorCount === 0 || fmu.getIndicators(into));
    for (let i = 0; i < fmu.indicatorCount; i++) defined &&= !Number.isNaN(into[i]);
    if (!defined) throw new SolverFailure('The solver cannot go on: an event indicator is NaN or undefined.', time);

    this.readBands?.(banded);
    for (let i = 0; i < bands.length; i++) {
      const value = banded[i] as number;
      into[fmu.indicatorCount + i] = Math.min(bands[i]!.high - value, value - bands[i]!.low);
    }
  }
}
