import { gridPoint } from './instant';

/** Where an FMU leaves each value of a row. */
export interface RowValues {
  cells: Float64Array;
  offsets: readonly number[];
}

/** When the rows of a run are due. */
export interface RowGrid {
  start: number;
  stop: number;
  /** The distance between two rows. */
  interval: number;
}

/** For any row but the first, which has the number 0. The last row is at the stop, and so would later ones be. */
export function timeOfRow({ start, stop, interval }: RowGrid, row: number): number {
  const time = gridPoint(start, row, interval);
  return time + 1e-9 * interval >= stop ? stop : time;
}

const blockCells = 4096;

/** Some rows of a run that are all numbers. Each begins with its time, which stands there before its values are known. */
export class RowBlock {
  readonly cells: Float64Array;
  private readonly capacity: number;
  /** The number that the block's first row has in the run. */
  first = -Infinity;
  /** The row of the block to fill next. */
  next = 0;
  /** This one and the later ones must not be filled yet. */
  end = 0;

  constructor(
    readonly grid: RowGrid,
    readonly width: number,
  ) {
    this.capacity = Math.ceil(blockCells / width);
    this.cells = new Float64Array(width * this.capacity);
  }

  /** Makes room for up to `count` rows, from this one of the run on. */
  open(row: number, count: number): void {
    const { cells, capacity, grid, width } = this;
    if (row - this.first >= capacity) {
      this.first = row;
      for (let i = 0; i < capacity; i++) cells[i * width] = timeOfRow(grid, row + i);
    }
    this.next = row - this.first;
    this.end = Math.min(this.next + count, capacity);
  }

  timeOf(row: number): number {
    return this.cells[row * this.width]!;
  }

  copyValues(row: number, into: unknown[]): void {
    for (let i = 1; i < this.width; i++) into[i - 1] = this.cells[row * this.width + i];
  }
}

/** Each row of such cells as a list of its own. */
export function rowsOf(cells: Float64Array, width: number): number[][] {
  return Array.from({ length: cells.length / width }, (_, row) =>
    Array.from(cells.subarray(row * width, (row + 1) * width)),
  );
}
