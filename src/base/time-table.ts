import { BadInput } from './failure';
import { Spreadsheet, type SheetRow } from './spreadsheet';
import { parseReal } from './value';

const isTime = (cell: string): boolean => /^(#\s*)?time\s*([[(]\s*s(ec(onds?)?)?\s*[\])])?$/i.test(cell);

/** A spreadsheet of values over time. */
export class TimeTable extends Spreadsheet {
  readonly timeColumn: number;

  /** `shortName` is that of the time's column where none is named `time`. */
  constructor(bytes: Uint8Array, file: string, shortName?: RegExp) {
    const isShort = (cell: string): boolean => shortName?.test(cell) ?? false;
    super(bytes, file, (cell) => isTime(cell) || isShort(cell), "'time'");
    const { cells } = this.header;
    this.timeColumn = cells.findIndex(cells.some(isTime) ? isTime : isShort);
  }

  refuse(row: SheetRow, message: string): never {
    throw new BadInput(message, this.place(row));
  }

  /** In seconds. There is at least one, they never go back, and every value beside them has a column. */
  times(rows = this.rows): number[] {
    const { header, timeColumn } = this;
    if (rows.length === 0) this.refuse(header, 'There is no row of values under the header.');
    let last = -Infinity;
    return rows.map((row) => {
      const stray = row.cells.find((cell, column) => cell !== '' && !header.cells[column] && column > timeColumn);
      const advice = 'If commas are decimal marks here, separate the cells with semicolons.';
      if (stray) this.refuse(row, `'${stray}' is in no named column. ${advice}`);
      const cell = row.cells[timeColumn] ?? '';
      const time = parseReal(this.plainNumber(cell, row)) ?? NaN;
      if (!Number.isFinite(time))
        this.refuse(row, `'${cell}' is no time in seconds. Under the header there may be only rows of values.`);
      if (time < last) this.refuse(row, `The time goes back, from ${last} to ${time}. Sort the rows.`);
      return (last = time);
    });
  }
}
