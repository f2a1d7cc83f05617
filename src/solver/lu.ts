/** Solves dense linear systems by LU decomposition with partial pivoting, in place and without allocating. */
export class LuSolver {
  /** Row-major. The caller fills it, then calls `factor`. */
  readonly matrix: Float64Array;
  private readonly pivots: Int32Array;

  constructor(private readonly size: number) {
    this.matrix = new Float64Array(size * size);
    this.pivots = new Int32Array(size);
  }

  /** Returns false if the matrix is singular. */
  factor(): boolean {
    const { matrix, pivots, size } = this;
    for (let k = 0; k < size; k++) {
      let pivot = k;
      for (let i = k + 1; i < size; i++)
        if (Math.abs(matrix[i * size + k]!) > Math.abs(matrix[pivot * size + k]!)) pivot = i;
      pivots[k] = pivot;
      for (let j = 0; j < size && pivot !== k; j++) swap(matrix, k * size + j, pivot * size + j);
      if (!(Math.abs(matrix[k * size + k]!) > 0)) return false;
      for (let i = k + 1; i < size; i++) {
        const factor = (matrix[i * size + k]! /= matrix[k * size + k]!);
        if (factor !== 0) for (let j = k + 1; j < size; j++) matrix[i * size + j]! -= factor * matrix[k * size + j]!;
      }
    }
    return true;
  }

  /** Replaces the right-hand side with the solution. */
  solve(vector: Float64Array): void {
    const { matrix, pivots, size } = this;
    for (let i = 0; i < size; i++) swap(vector, i, pivots[i]!);
    for (let i = 1; i < size; i++) for (let j = 0; j < i; j++) vector[i]! -= matrix[i * size + j]! * vector[j]!;
    for (let i = size - 1; i >= 0; i--) {
      for (let j = i + 1; j < size; j++) vector[i]! -= matrix[i * size + j]! * vector[j]!;
      vector[i]! /= matrix[i * size + i]!;
    }
  }
}

function swap(values: Float64Array, a: number, b: number): void {
  const value = values[a]!;
  values[a] = values[b]!;
  values[b] = value;
}
