import type { SheetRow, Spreadsheet } from '../../base/csv/spreadsheet';
import { BadInput } from '../../base/failure';
import { Samples } from '../../base/statistics';

/** A whole number that a double may have rounded. */
export const isWide = (value: number): boolean => Number.isInteger(value) && !Number.isSafeInteger(value);

/** Collects a column as the rows go by, for as long as its cells are numbers whose text does not matter. */
export class NumberColumn {
  /** False once it has met another cell. */
  isPlain = true;
  readonly numbers: Samples;
  /** The indices of the rows without a value. */
  readonly lacking = new Samples();

  constructor(
    private readonly sheet: Spreadsheet,
    readonly index: number,
    capacity: number,
  ) {
    this.numbers = new Samples(capacity);
  }

  add(row: SheetRow, rowIndex: number): void {
    if (!this.isPlain) return;
    const cell = row.cells[this.index];
    if (!cell) return this.lacking.add(rowIndex);
    const value = this.numberIn(cell, row);
    if (value === undefined || isWide(value)) this.isPlain = false;
    else this.numbers.add(value);
  }

  private numberIn(cell: string, row: SheetRow): number | undefined {
    try {
      return cell.includes(' ') ? undefined : this.sheet.real(cell, row);
    } catch (error) {
      // The column may yet turn out to be a text.
      if (error instanceof BadInput) return undefined;
      throw error;
    }
  }
}
