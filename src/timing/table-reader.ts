import { join } from 'node:path';
import { cellText } from '../base/csv';
import { isFolder, MiB, readInput } from '../base/files';
import type { SheetRow } from '../base/spreadsheet';
import { TimeTable } from '../base/time-table';
import { parseReal } from '../base/value';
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
  /** The names of the columns that have no value at all. */
  empty: string[];
  summary?: Summary;
}

const numberIn = (cell: string): number | undefined =>
  /^(true|false)$/i.test(cell) ? Number(/^t/i.test(cell)) : parseReal(cell);

/** Reads run folders and tables of values over time, as any tool or spreadsheet saves them. */
export class TableReader {
  private readonly texts = new Map<string, number>();

  private column(sheet: TimeTable, index: number, rows: SheetRow[], times: number[]): Column {
    const name = cellText(sheet.header.cells[index]!);
    const filled = [...rows.keys()].filter((i) => rows[i]!.cells[index]);
    const cells = filled.map((i) => sheet.plainNumber(rows[i]!.cells[index]!, rows[i]!));
    const numbers = cells.map(numberIn);
    const odd = numbers.indexOf(undefined);
    const isText = odd >= 0 && numbers.filter((it) => it === undefined).length * 2 > numbers.length;
    if (odd >= 0 && !isText)
      sheet.refuse(rows[filled[odd]!]!, `'${cells[odd]!}' is no number, as the rest of '${name}' is.`);
    const values = isText
      ? cells.map((cell) => this.texts.get(cell) ?? this.texts.set(cell, this.texts.size).get(cell)!)
      : (numbers as number[]);
    return { name, times: filled.length === times.length ? times : filled.map((i) => times[i]!), values, isText };
  }

  /** An empty cell says that the value has not changed. */
  readCsv(file: string): Table {
    const sheet = new TimeTable(readInput(file, 1024 * MiB), file, /^t(\s*[[(]s[\])])?$/i);
    const { header, timeColumn } = sheet;
    // FMITerminalBlock gives the types in a second row.
    const rows = sheet.rows.filter(({ cells }, i) => i > 0 || cells[timeColumn] !== 'fmiReal');
    const times = sheet.times(rows);
    const indices = [...header.cells.keys()].filter((i) => i !== timeColumn && header.cells[i] !== '');
    const twice = indices.find((i) => header.cells.indexOf(header.cells[i]!) !== i);
    if (twice !== undefined) sheet.refuse(header, `There are two columns for '${header.cells[twice]!}'. Remove one.`);
    const all = indices.map((i) => this.column(sheet, i, rows, times));
    const empty = all.filter(({ values }) => values.length === 0).map(({ name }) => name);
    return { file, columns: all.filter(({ values }) => values.length > 0), empty };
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
