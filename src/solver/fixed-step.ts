import { gridPoint } from '../base/instant';
import { copy, type Segment } from './segment';
import { SolverFailure, type Ode, type Pause, type Stepper, type StepperOptions } from './stepper';

/** A Runge-Kutta method in which each stage uses only the one before. */
export interface Tableau {
  nodes: number[];
  /** Row k has each stage's share in the coefficient of θ^(k + 1). The columns add up to the method's weights. */
  dense: number[][];
}

export const euler: Tableau = { nodes: [0], dense: [[1]] };

export const rk4: Tableau = {
  nodes: [0, 1 / 2, 1 / 2, 1],
  dense: [
    [1, 0, 0, 0],
    [-3 / 2, 1, 1, -1 / 2],
    [2 / 3, -2 / 3, -2 / 3, 2 / 3],
  ],
};

/** Steps end on a grid that starts at the last restart, and at each limit. */
export class FixedStep implements Stepper {
  private time = 0;
  private origin = 0;
  private count = 0;
  private stage = 0;
  private readonly states: Float64Array;
  private readonly trial: Float64Array;
  private readonly slopes: Float64Array[];

  constructor(
    private readonly ode: Ode,
    private readonly options: StepperOptions,
    private readonly tableau: Tableau,
  ) {
    this.states = new Float64Array(ode.size);
    this.trial = new Float64Array(ode.size);
    this.slopes = tableau.nodes.map(() => new Float64Array(ode.size));
  }

  restart(time: number, states: Float64Array): void {
    this.time = this.origin = time;
    this.count = this.stage = 0;
    copy(states, this.states);
  }

  step(limit: number, pause: Pause, into: Segment): boolean {
    const { time, states, trial, slopes, tableau, options } = this;
    const onGrid = gridPoint(this.origin, this.count + 1, options.maxStep);
    const slack = 1e-9 * options.maxStep;
    const end = onGrid + slack >= limit ? limit : onGrid;
    const step = end - time;
    while (this.stage < slopes.length) {
      const node = tableau.nodes[this.stage]!;
      for (let i = 0; i < states.length; i++)
        trial[i] = states[i]! + (node && node * step * slopes[this.stage - 1]![i]!);
      if (!this.ode.derivatives(node === 1 ? end : time + node * step, trial, slopes[this.stage]!)) {
        throw new SolverFailure(
          "The solver cannot go on: a derivative is NaN or undefined. Try a shorter step, or the solver 'auto'.",
          time,
        );
      }
      if (++this.stage < slopes.length && pause()) return false;
    }

    const size = states.length;
    const coefficients = into.describe(time, end, tableau.dense.length, states);
    for (let i = 0; i < size; i++) {
      coefficients[i] = states[i]!;
      for (const [k, shares] of tableau.dense.entries()) {
        let sum = 0;
        for (let s = 0; s < shares.length; s++) sum += shares[s]! * slopes[s]![i]!;
        states[i]! += coefficients[(k + 1) * size + i] = step * sum;
      }
    }
    copy(states, into.final);
    if (end >= onGrid - slack) this.count++;
    this.time = end;
    this.stage = 0;
    return true;
  }
}
