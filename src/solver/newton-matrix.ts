import { LuSolver } from './lu';
import { copy } from './segment';
import type { Ode } from './stepper';

/** I − c J, the matrix of an implicit method's Newton iteration. J is kept for as long as the iteration converges. */
export class NewtonMatrix {
  /** A bound on the size of J's eigenvalues. NaN until J has been evaluated. */
  radius = NaN;
  /** False makes J come from differences even where the model offers directional derivatives. */
  trustsModel = true;
  private readonly jacobian: Float64Array;
  private readonly lu: LuSolver;
  private factoredFor = NaN;
  private readonly point: Float64Array;
  private readonly base: Float64Array;
  private readonly column: Float64Array;

  constructor(private readonly ode: Ode) {
    const { size } = ode;
    this.jacobian = new Float64Array(size * size);
    this.lu = new LuSolver(size);
    [this.point, this.base, this.column] = [new Float64Array(size), new Float64Array(size), new Float64Array(size)];
  }

  /** Evaluates J, and yields before each evaluation of the model. `floor` is each state's least meaningful size. */
  *update(time: number, states: Float64Array, floor: Float64Array): Generator<void, boolean> {
    const { ode, point, base, column, jacobian } = this;
    const { size } = ode;
    const directional = this.trustsModel ? ode.directionalDerivative : undefined;
    this.factoredFor = this.radius = NaN;
    copy(states, point);
    yield;
    if (!ode.derivatives(time, point, base)) return false;

    for (let j = 0; j < size; j++) {
      if (directional) {
        base.fill(0)[j] = 1;
        if (!directional(base, column) || !column.every(Number.isFinite)) return (this.trustsModel = false);
      } else {
        let isDefined = false;
        for (const sign of [1, -1]) {
          point[j] = states[j]! + sign * Math.sqrt(Number.EPSILON) * Math.max(Math.abs(states[j]!), floor[j]!);
          yield;
          if ((isDefined = ode.derivatives(time, point, column))) break;
        }
        if (!isDefined) return false;
        for (let i = 0; i < size; i++) column[i] = (column[i]! - base[i]!) / (point[j]! - states[j]!);
        point[j] = states[j]!;
      }
      for (let i = 0; i < size; i++) jacobian[i * size + j] = column[i]!;
    }

    this.radius = 0;
    for (let i = 0; i < size; i++) {
      let sum = 0;
      for (let j = 0; j < size; j++)
        sum +=
          (Math.abs(jacobian[i * size + j]!) * Math.max(Math.abs(states[j]!), floor[j]!)) /
          Math.max(Math.abs(states[i]!), floor[i]!);
      this.radius = Math.max(this.radius, sum);
    }
    return true;
  }

  /** Replaces `vector` with (I − c J)⁻¹ times it. Returns false if that matrix is singular. */
  solve(c: number, vector: Float64Array): boolean {
    const { lu, jacobian } = this;
    if (c !== this.factoredFor) {
      for (let k = 0; k < jacobian.length; k++) lu.matrix[k] = -c * jacobian[k]!;
      for (let i = 0; i < vector.length; i++) lu.matrix[i * vector.length + i]! += 1;
      this.factoredFor = lu.factor() ? c : NaN;
      if (c !== this.factoredFor) return false;
    }
    lu.solve(vector);
    return true;
  }
}
