import { BadInput } from '../failure';
import { headerAboveValues, headerWith, type HeaderSearch } from './sheet-header';
import { Spreadsheet, type SheetRow } from './spreadsheet';

const isTime = (cell: string): boolean => /^(#\s*)?time\s*([[(]\s*s(ec(onds?)?)?\s*[\])])?$/i.test(cell);

/** So many seconds are so many of the unit. Dividing keeps 300 ms at exactly 0.3 s. */
const timeUnits: Partial<Record<string, [seconds: number, count: number]>> = {
  ns: [1, 1e9],
  us: [1, 1e6],
  µs: [1, 1e6],
  μs: [1, 1e6],
  ms: [1, 1e3],
  min: [60, 1],
  h: [3600, 1],
  d: [86_400, 1],
};

/** Of a name such as `t [ms]`, `t/ms` or `time_ms`. */
const unitOf = (name: string): string => /[[(/_ ]\s*(\p{L}{1,3})\s*[\])]?$/u.exec(name)?.[1]?.toLowerCase() ?? '';

const searches = {
  named: {
    search: (lines) => headerWith(lines, isTime),
    complaint: "There is no header row with a column named 'time' and another beside it.",
  },
  'named or first': {
    search: (lines) => headerWith(lines, isTime) ?? headerAboveValues(lines),
    complaint: 'There is no header row with rows of values under it, each starting with a time in seconds.',
  },
} satisfies Record<string, { search: HeaderSearch; complaint: string }>;

/** A spreadsheet of values over time. */
export class TimeTable extends Spreadsheet {
  readonly timeColumn: number;

  /** `time` says which column has it: the one named `time`, or where there is none, also the first. */
  constructor(file: string, limit: number, time: keyof typeof searches = 'named') {
    super(file, limit, searches[time].search, searches[time].complaint);
    const named = this.header.cells.findIndex(isTime);
    this.timeColumn = named >= 0 ? named : this.firstColumn();
  }

  /** Empty columns are passed over, and so are row numbers without a name in front of a column `t`. */
  private firstColumn(): number {
    const names = this.header.cells;
    const firstNamed = names.findIndex(Boolean);
    if (names[firstNamed] === 't') return firstNamed;
    const { firstRow } = this;
    return names.findIndex((name, column) => name !== '' || firstRow?.cells[column]);
  }

  refuse(row: SheetRow, message: string): never {
    throw new BadInput(message, this.place(row));
  }

  refuseEmpty(): never {
    this.refuse(this.header, 'There is no row of values under the header.');
  }

  /** Gives the times of rows in their order, in seconds. They never go back, and every value beside them has a column. */
  timeReader(): (row: SheetRow) => number {
    const { header, timeColumn } = this;
    const [seconds, count] = timeUnits[unitOf(header.cells[timeColumn] ?? '')] ?? [1, 1];
    const isStray = (cell: string, column: number): boolean =>
      cell !== '' && !header.cells[column] && column > timeColumn;
    let last = -Infinity;
    return (row) => {
      const stray = row.cells.find(isStray);
      const advice = 'If commas are decimal marks here, separate the cells with semicolons.';
      if (stray) this.refuse(row, `'${stray}' is in no named column. ${advice}`);
      const cell = row.cells[timeColumn] ?? '';
      const time = this.real(cell, row) ?? NaN;
      if (!Number.isFinite(time))
        this.refuse(row, `'${cell}' is no time in seconds. Under the header there may be only rows of values.`);
      if (time < last) this.refuse(row, `The time goes back, from ${last} to ${time}. Sort the rows.`);
      last = time;
      return (time * seconds) / count;
    };
  }
}
