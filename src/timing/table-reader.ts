import { join } from 'node:path';
import { cellText } from '../base/csv';
import { BadInput } from '../base/failure';
import { isFolder, MiB, readInput } from '../base/files';
import { Spreadsheet, type SheetRow } from '../base/spreadsheet';
import { findRun, readSummary } from './run-reader';
import { runFiles, type Summary } from './summary';

export interface Column {
  name: string;
  times: number[];
  /** A text stands as a number of its own, which is the same in all tables. */
  values: number[];
  isText: boolean;
  /** Undefined where the file does not say. */
  isDiscrete?: boolean;
}

export interface Table {
  file: string;
  columns: Column[];
  summary?: Summary;
}

const isTime = (cell: string): boolean => /^(time|t)(\s*[[(]s[\])])?$/i.test(cell);
const words: Partial<Record<string, number>> = { true: 1, false: 0, nan: NaN, inf: Infinity, '-inf': -Infinity };

/** Reads run folders and tables of values over time, as any tool or spreadsheet saves them. */
export class TableReader {
  private readonly texts = new Map<string, number>();

  private column(sheet: Spreadsheet, index: number, rows: SheetRow[], times: number[]): Column {
    const name = cellText(sheet.header.cells[index]!);
    const filled = [...rows.keys()].filter((i) => rows[i]!.cells[index]);
    const cells = filled.map((i) => sheet.plainNumber(rows[i]!.cells[index]!, rows[i]!));
    const numbers = cells.map((cell) =>
      Object.hasOwn(words, cell.toLowerCase())
        ? words[cell.toLowerCase()]
        : /^[+-]?(\d|\.\d|Infinity)/.test(cell) && !Number.isNaN(Number(cell))
          ? Number(cell)
          : undefined,
    );
    const odd = numbers.indexOf(undefined);
    const isText = odd >= 0 && numbers.filter((it) => it === undefined).length * 2 > numbers.length;
    if (odd >= 0 && !isText)
      throw new BadInput(
        `'${cells[odd]!}' is no number, as the rest of '${name}' is.`,
        sheet.place(rows[filled[odd]!]!),
      );
    const values = isText
      ? cells.map((cell) => this.texts.get(cell) ?? this.texts.set(cell, this.texts.size).get(cell)!)
      : (numbers as number[]);
    return { name, times: filled.length === times.length ? times : filled.map((i) => times[i]!), values, isText };
  }

  /** An empty cell says that the value has not changed. */
  readCsv(file: string): Table {
    const sheet = new Spreadsheet(readInput(file, 1024 * MiB), file, isTime, "'time'");
    const { header } = sheet;
    const timeColumn = header.cells.findIndex(isTime);
    // FMITerminalBlock gives the types in a second row.
    const rows = sheet.rows.filter(({ cells }, i) => i > 0 || cells[timeColumn] !== 'fmiReal');
    if (rows.length === 0) throw new BadInput('There is no row of values under the header.', sheet.place(header));
    let last = -Infinity;
    const times = rows.map((row) => {
      const cell = row.cells[timeColumn] || 'nothing';
      const time = Number(sheet.plainNumber(cell, row));
      const stray = row.cells.find((it, column) => it !== '' && column > timeColumn && !header.cells[column]);
      if (stray) throw new BadInput(`'${stray}' is in no named column.`, sheet.place(row));
      if (!Number.isFinite(time)) throw new BadInput(`'${cell}' is no time in seconds.`, sheet.place(row));
      if (time < last)
        throw new BadInput(`The time goes back, from ${last} to ${time}. Sort the rows.`, sheet.place(row));
      return (last = time);
    });
    const indices = [...header.cells.keys()].filter((i) => i !== timeColumn && header.cells[i] !== '');
    const twice = indices.find((i) => header.cells.indexOf(header.cells[i]!) !== i);
    if (twice !== undefined)
      throw new BadInput(`There are two columns for '${header.cells[twice]!}'. Remove one.`, sheet.place(header));
    return {
      file,
      columns: indices.map((i) => this.column(sheet, i, rows, times)).filter(({ values }) => values.length > 0),
    };
  }

  async read(path: string): Promise<Table> {
    if (!isFolder(path)) return this.readCsv(path);
    const folder = findRun(path);
    const [table, summary] = [this.readCsv(join(folder, runFiles.data)), await readSummary(folder)];
    for (const column of table.columns) {
      const kind = summary.setup?.variables.find(({ name }) => name === column.name)?.kind;
      column.isDiscrete = kind === 'continuous' ? false : undefined;
    }
    return { ...table, summary };
  }
}
