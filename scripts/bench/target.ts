/** One measured figure and the bound that it must stay under. */
export interface Result {
  name: string;
  value: number;
  unit: string;
  /** Absent for a figure that is only reported. */
  bound?: number;
}

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)] ?? NaN;
}
