import type { Value } from '../base/value';
import type { ModelExchange, Reader } from '../fmi/instance';
import { SolverFailure, type Ode } from '../solver/stepper';
import type { Band, Drive } from './model';

/** The continuous part of a Model Exchange FMU, as the solver and the search for events see it. */
export class Equations implements Ode {
  readonly size: number;
  readonly directionalDerivative: Ode['directionalDerivative'];
  /** The time of the last evaluation. */
  time = 0;
  /** The last evaluation of the derivatives. The vectors are the stepper's, and hold until it evaluates again. */
  readonly last: { time: number; states: Float64Array; derivatives: Float64Array };
  private bands: readonly Band[] = [];
  private driveInputs: ((time: number) => void) | undefined;
  private readBands: Reader | undefined;
  private readonly banded: Value[] = [];

  constructor(private readonly fmu: ModelExchange) {
    this.size = fmu.stateCount;
    this.directionalDerivative = fmu.directionalDerivative;
    this.last = { time: 0, states: new Float64Array(0), derivatives: new Float64Array(0) };
  }

  /** The FMU's event indicators, then one for each band. */
  get indicatorCount(): number {
    return this.fmu.indicatorCount + this.bands.length;
  }

  watch(bands: readonly Band[]): void {
    this.bands = bands;
    this.readBands = bands.length > 0 ? this.fmu.reader(bands.map(({ variable }) => variable)) : undefined;
  }

  drive({ variables, valuesAt }: Drive): void {
    const write = this.fmu.writer(variables);
    this.driveInputs = (time) => write(valuesAt(time));
  }

  moveTo(time: number, states: Float64Array): boolean {
    this.time = time;
    const isAccepted = this.fmu.setPoint(time, states);
    this.driveInputs?.(time);
    return isAccepted;
  }

  derivatives(time: number, states: Float64Array, into: Float64Array): boolean {
    const { last } = this;
    last.time = time;
    last.states = states;
    last.derivatives = into;
    if (!this.moveTo(time, states) || !this.fmu.getDerivatives(into)) return false;
    for (let i = 0; i < into.length; i++) if (!Number.isFinite(into[i])) return false;
    return true;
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
