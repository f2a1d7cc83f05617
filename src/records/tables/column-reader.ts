import { cellText } from '../../base/csv/csv';
import type { RowPlace, Spreadsheet } from '../../base/csv/spreadsheet';
import { wholeNumber } from '../../base/csv/whole-number';
import { BadInput } from '../../base/failure';
import { Samples } from '../../base/statistics';
import { parseReal } from '../../base/value';
import { isWide, type NumberColumn } from './number-column';

export interface Column {
  name: string;
  /** Booleans are numbers. Only numbers and texts have `times` and `values`. */
  form: 'number' | 'text' | 'array' | 'empty' | 'unreadable';
  times: Float64Array;
  /** A text stands as a number of its own, which is the same in all tables. */
  values: Float64Array;
  /** The values again, where some are whole numbers that a double would round. */
  exact?: (number | bigint)[];
  /** The times of the rows that lack a value. */
  holes: Float64Array;
  /** Those of an array, named `x[1]` and so on. */
  elements?: Column[];
  /** Another way to read the same cells, which the column that it is paired with may call for. */
  alternative?: Column;
  /** Why the cells are not numbers. */
  objection?: BadInput;
  /** Undefined where the file does not say. */
  isDiscrete?: boolean;
}

/** The rows of values of one file. */
export interface Rows {
  sheet: Spreadsheet;
  lines: Uint32Array;
  times: Float64Array;
  /** An empty cell says that the value has not changed. */
  isSparse: boolean;
}

/** By row. A row that is too short has none. */
export type Cells = (string | undefined)[];

const none = new Float64Array(0);

/** #DIV/0!, #N/A, #WERT!, ### and Err:502, but no colour such as #FFFFFF. */
const errorCell = /^(#+|#(?![A-F]+$)[¡¿]?\p{Lu}[\p{Lu}_./ ]*0?[!?]?|(Err|Fehler):\d{3})$/u;
const missingMark = /^(n\/?a|null|-+|\?)$/i;

/** NaN and the infinities, as C libraries and .NET spell them. */
function nonFinite(text: string): number | undefined {
  if (/^[+-]?(nan(\(\w*\))?|1\.#([qs]nan|ind)0*)$/i.test(text)) return NaN;
  if (/^[+-]?(∞|1\.#inf0*)$/i.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
  return undefined;
}

/** Reads the columns of one file, each as what its cells are. */
export class ColumnReader {
  /** `texts` has the number that stands for each text, and grows. */
  constructor(
    private readonly source: Rows,
    private readonly texts: Map<string, number>,
  ) {}

  adopt(name: string, { numbers, lacking }: NumberColumn): Column {
    if (numbers.values.length === 0) return valueless(name, 'empty');
    const isLacking = new Uint8Array(this.source.times.length);
    for (const row of lacking.values) isLacking[row] = 1;
    return { name, form: 'number', ...this.timesOf((row) => !isLacking[row]), values: numbers.values };
  }

  /** For cells of which at least one is not empty. `mayBeText` says that the variable is known to be no single number. */
  read(name: string, cells: Cells, mayBeText: boolean): Column {
    try {
      return this.readNumbers(name, cells) ?? this.readWords(name, cells, mayBeText);
    } catch (error) {
      if (!(error instanceof BadInput)) throw error;
      return { ...valueless(name, 'unreadable'), objection: error };
    }
  }

  private rowAt(index: number): RowPlace {
    return { line: this.source.lines[index]! };
  }

  private readNumbers(name: string, cells: Cells): Column | undefined {
    const { sheet } = this.source;
    if (!cells.some((cell) => cell?.includes(' '))) {
      const column = this.numbers(name, cells);
      // 'on' and 'off' may also be two of a text's values.
      const isWorded = column && sheet.truth(cells.find(Boolean)!) !== undefined;
      return isWorded ? { ...column, alternative: this.text(name, cells) } : column;
    }
    // '1 234' is two elements where fmublock may have written it, and may be one number elsewhere.
    const mayBeGrouped = sheet.delimiter !== ',' || cells.some((cell) => cell?.includes(','));
    const grouped = mayBeGrouped ? this.numbers(name, cells) : undefined;
    if (!grouped) return this.array(name, cells);
    return { ...grouped, alternative: this.array(name, cells) };
  }

  private readWords(name: string, cells: Cells, mayBeText: boolean): Column {
    const { sheet } = this.source;
    const objectTo = (row: number, reason: string): BadInput =>
      new BadInput(`'${cells[row]!}' ${reason}`, sheet.place(this.rowAt(row)));
    const error = cells.findIndex((cell) => errorCell.test(cell ?? ''));
    if (error >= 0) throw objectTo(error, `is a spreadsheet's error, and no value of '${name}'.`);

    const filled = [...cells.keys()].filter((i) => cells[i]);
    const isNumeric = (i: number): boolean => cells[i]!.split(/ +/).every((it) => this.number(it, i) !== undefined);
    const odd = filled.filter((i) => !isNumeric(i));
    const truths = filled.filter((i) => sheet.truth(cells[i]!) !== undefined);
    const areWordsMarks = odd.every((i) => missingMark.test(cells[i]!));
    const text = this.text(name, cells);
    if (mayBeText || (!areWordsMarks && 2 * (odd.length + truths.length) > filled.length)) {
      const reason = `is no number and no boolean, as '${name}' is on the other side.`;
      return { ...text, objection: objectTo(odd[0]!, reason) };
    }
    const objection = objectTo(odd[0]!, `is no number, as the rest of '${name}' is.`);
    return { ...valueless(name, 'unreadable'), objection, alternative: text };
  }

  private number(cell: string, row: number): number | undefined {
    const { sheet } = this.source;
    const text = sheet.plainNumber(cell, this.rowAt(row));
    const number = parseReal(text);
    if (number !== undefined) return number;
    const truth = sheet.truth(text);
    return truth === undefined ? nonFinite(text) : Number(truth);
  }

  /** The times of the rows that have a value, and of those that should. */
  private timesOf(hasValue: (row: number) => boolean): Pick<Column, 'times' | 'holes'> {
    const { times, isSparse } = this.source;
    if (times.every((_, i) => hasValue(i))) return { times, holes: none };
    const timesWhere = (isGiven: boolean): Float64Array => {
      const found = new Samples(times.length);
      for (let i = 0; i < times.length; i++) if (hasValue(i) === isGiven) found.add(times[i]!);
      return found.values;
    };
    return { times: timesWhere(true), holes: isSparse ? none : timesWhere(false) };
  }

  /** Undefined if a cell is no number. */
  private numbers(name: string, cells: Cells): Column | undefined {
    const numbers = new Samples(cells.length);
    for (let row = 0; row < cells.length; row++) {
      const cell = cells[row];
      if (!cell) continue;
      const value = this.number(cell, row);
      if (value === undefined) return undefined;
      numbers.add(value);
    }
    const { values } = numbers;
    const exact = this.exactValues(cells, values);
    return { name, form: 'number', ...this.timesOf((row) => Boolean(cells[row])), values, exact };
  }

  private exactValues(cells: Cells, values: Float64Array): Column['exact'] {
    const { sheet } = this.source;
    if (!values.some(isWide)) return undefined;
    const texts = cells.flatMap((cell, row) => (cell ? sheet.plainNumber(cell, this.rowAt(row)) : []));
    return Array.from(values, (value, i) => {
      // Past 64 bits, an exponent is the sign of a double, which tools spell with more or fewer digits.
      const mayBeInteger = isWide(value) && (Math.abs(value) <= 2 ** 64 || !/e/i.test(texts[i]!));
      return mayBeInteger ? (wholeNumber(texts[i]!)?.value ?? value) : value;
    });
  }

  /** Undefined if an element is no number. */
  private array(name: string, cells: Cells): Column | undefined {
    const lists = cells.map((cell) => cell?.split(/ +/) ?? []);
    const length = lists.reduce((most, list) => Math.max(most, list.length), 0);
    const elements: Column[] = [];
    for (let i = 0; i < length; i++) {
      const element = this.numbers(
        `${name}[${i + 1}]`,
        lists.map((list) => list[i]),
      );
      if (!element) return undefined;
      elements.push(element);
    }
    return { ...valueless(name, 'array'), elements };
  }

  /** An empty cell is an empty text. An accented letter is the same in one code point and in two. */
  private text(name: string, cells: Cells): Column {
    const { texts, source } = this;
    const hasValue = (row: number): boolean => (source.isSparse ? Boolean(cells[row]) : cells[row] !== undefined);
    const numbers = new Samples(cells.length);
    for (let row = 0; row < cells.length; row++) {
      if (!hasValue(row)) continue;
      const text = cellText(cells[row]!).normalize();
      numbers.add(texts.get(text) ?? texts.set(text, texts.size).get(text)!);
    }
    return { name, form: 'text', ...this.timesOf(hasValue), values: numbers.values };
  }
}

function valueless(name: string, form: Column['form']): Column {
  return { name, form, times: none, values: none, holes: none };
}
