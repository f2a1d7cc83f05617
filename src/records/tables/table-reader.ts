import { join } from 'node:path';
import { cellText } from '../../base/csv/csv';
import type { SheetRow } from '../../base/csv/spreadsheet';
import { TimeTable } from '../../base/csv/time-table';
import { isFolder, MiB } from '../../base/files';
import { Samples } from '../../base/statistics';
import { findRun, readSummary } from '../run-folder/run-reader';
import { runFiles, type Setup, type Summary } from '../run-folder/summary';
import { ColumnReader, type Cells, type Column } from './column-reader';
import { NumberColumn } from './number-column';

export type { Column };
export type Span = [start: number, stop: number];

export interface Table {
  file: string;
  /** The times of the first row and of the last. */
  span: Span;
  columns: Column[];
  summary?: Summary;
}

/** A pass over the rows of values. */
type Pass = (visit: (row: SheetRow, index: number) => void) => void;

/** So many different texts of a file are kept only once, however often they come. */
const sharedTexts = 1000;

/** The cells of these columns, by their index, and the line of each row. */
function cellsOf(indices: number[], pass: Pass, rowCount: number): { cells: Map<number, Cells>; lines: Uint32Array } {
  const cells = new Map(indices.map((index): [number, Cells] => [index, new Array<undefined>(rowCount)]));
  const lines = new Uint32Array(rowCount);
  const known = new Map<string | undefined, string | undefined>();
  if (indices.length > 0)
    pass((row, i) => {
      lines[i] = row.line;
      for (const [index, own] of cells) {
        const cell = row.cells[index];
        if (known.size < sharedTexts && !known.has(cell)) known.set(cell, cell);
        own[i] = known.get(cell) ?? cell;
      }
    });
  return { cells, lines };
}

/** Reads run folders and tables of values over time, as any tool or spreadsheet saves them. */
export class TableReader {
  private readonly texts = new Map<string, number>();

  /** `variables` is what a run knows of its columns. */
  readCsv(file: string, variables: Setup['variables'] = []): Table {
    const sheet = new TimeTable(file, 1024 * MiB, 'named or first');
    const { header, timeColumn, capacity } = sheet;
    // FMITerminalBlock gives the types in a second row, and in each further one only the values of an event.
    const isSparse = sheet.firstRow?.cells[timeColumn] === 'fmiReal';
    const pass: Pass = (visit) => {
      let index = isSparse ? -1 : 0;
      for (const row of sheet.rows()) if (index++ >= 0) visit(row, index - 1);
    };

    const named = [...header.cells.keys()].filter((index) => index !== timeColumn && header.cells[index] !== '');
    const collected = named.map((index) => new NumberColumn(sheet, index, capacity));
    const [timeOf, rowTimes] = [sheet.timeReader(), new Samples(capacity)];
    pass((row, index) => {
      rowTimes.add(timeOf(row));
      for (const column of collected) column.add(row, index);
    });
    const times = rowTimes.values;
    if (times.length === 0) sheet.refuseEmpty();

    const others = collected.filter(({ isPlain }) => !isPlain).map(({ index }) => index);
    const { cells, lines } = cellsOf(others, pass, times.length);
    const reader = new ColumnReader({ sheet, lines, times, isSparse }, this.texts);
    const kinds = new Map(variables.map(({ name, kind }) => [name, kind]));
    const columns = new Map<string, Column>();
    for (const numbers of collected) {
      const name = cellText(header.cells[numbers.index]!);
      if (columns.has(name)) sheet.refuse(header, `There are two columns for '${name}'. Remove one.`);
      const own = cells.get(numbers.index);
      const column = own ? reader.read(name, own, kinds.get(name) === 'other') : reader.adopt(name, numbers);
      columns.set(name, kinds.get(name) === 'continuous' ? { ...column, isDiscrete: false } : column);
    }
    return { file, span: [times[0]!, times.at(-1)!], columns: [...columns.values()] };
  }

  async read(path: string): Promise<Table> {
    if (!isFolder(path)) return this.readCsv(path);
    const folder = findRun(path);
    const summary = await readSummary(folder);
    return { ...this.readCsv(join(folder, runFiles.data), summary.setup?.variables), summary };
  }
}
