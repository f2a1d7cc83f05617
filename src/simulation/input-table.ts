import { sameInstant } from '../base/instant';
import { sameValue, type Scalar, type Value } from '../base/value';
import type { Variable } from '../fmi/description';
import type { Drive } from './model';

/** Inputs over time. The times do not fall, and two rows with one time make a jump. */
export interface InputRows {
  variables: Variable[];
  times: number[];
  rows: Value[][];
}

function between(from: Value, to: Value, share: number): Value {
  if (Array.isArray(from)) return from.map((element, i) => between(element, (to as Scalar[])[i]!, share) as Scalar);
  return from === to ? from : (from as number) * (1 - share) + (to as number) * share;
}

/** Walks through a table of inputs. Continuous ones are interpolated, the others held, and all are held beyond its ends. */
export class InputTable implements Drive {
  /** The continuous inputs. */
  readonly variables: Variable[];
  private readonly continuous: number[];
  private readonly values: Value[] = [];
  /** The rows from the last jump that was passed up to the next one. */
  private first = 0;
  private last = 0;
  /** Where `valuesAt` looked last, since the next time is mostly near. */
  private cursor = 0;

  constructor(
    private readonly table: InputRows,
    start: number,
  ) {
    this.continuous = table.variables.flatMap(({ variability }, i) => (variability === 'continuous' ? [i] : []));
    this.variables = this.continuous.map((i) => table.variables[i]!);
    this.findNextJump();
    this.passJumps(start);
  }

  private isJump(row: number): boolean {
    const { times, rows, variables } = this.table;
    const isInstant = times[row] === times[row - 1];
    return variables.some(
      ({ variability }, i) =>
        (isInstant || variability !== 'continuous') && !sameValue(rows[row]![i], rows[row - 1]![i]),
    );
  }

  private findNextJump(): void {
    for (this.last = this.first + 1; this.last < this.table.times.length && !this.isJump(this.last);) this.last++;
  }

  get nextJump(): number {
    return this.table.times[this.last] ?? Infinity;
  }

  /** The next time after `time` at which an input jumps, or the slope of one may change. */
  nextCorner(time: number): number {
    const { times } = this.table;
    if (this.continuous.length === 0) return this.nextJump;
    const row = this.rowAt(time);
    return Math.min(times[times[row]! > time ? row : row + 1] ?? Infinity, this.nextJump);
  }

  /** Moves past the jumps up to `time`, and returns the values of all inputs after each. */
  passJumps(time: number): Value[][] {
    const passed: Value[][] = [];
    while (this.nextJump <= time || sameInstant(this.nextJump, time)) {
      this.cursor = this.first = this.last;
      this.findNextJump();
      passed.push(this.table.rows[this.first]!);
    }
    return passed;
  }

  private rowAt(time: number): number {
    const { times } = this.table;
    while (this.cursor > this.first && times[this.cursor]! > time) this.cursor--;
    while (this.cursor + 1 < this.last && times[this.cursor + 1]! <= time) this.cursor++;
    return this.cursor;
  }

  /** The continuous inputs, as they are before the next jump. The result holds until the next call. */
  readonly valuesAt = (time: number): Value[] => {
    const { times, rows } = this.table;
    const row = this.rowAt(time);
    const span = (times[row + 1] ?? times[row]!) - times[row]!;
    const share = span > 0 ? Math.min(1, Math.max(0, (time - times[row]!) / span)) : 0;
    this.continuous.forEach(
      (column, i) => (this.values[i] = between(rows[row]![column]!, rows[share > 0 ? row + 1 : row]![column]!, share)),
    );
    return this.values;
  };

  /** All inputs at `time`, which lies before the next jump. */
  allAt(time: number): Value[] {
    const all = [...this.table.rows[this.first]!];
    this.valuesAt(time).forEach((value, i) => (all[this.continuous[i]!] = value));
    return all;
  }
}
