import { linePlace, type Place } from '../diagnostic';
import { BadInput } from '../failure';
import { openText } from '../text/long-text';
import { parseReal } from '../value';
import type { HeaderSearch } from './sheet-header';
import { firstLines, SheetRecords, type SheetRow } from './sheet-records';
import { truthOf } from './truth-words';

export type { SheetRow };
export type RowPlace = Pick<SheetRow, 'line'>;
type Mark = '.' | ',';

/** 1.234 and 1,234: a little over one, or a thousand and more. */
const twoFaced = /^[+-]?[1-9]\d{0,2}([.,])\d{3}$/;
const grouped = /^([+-]?[1-9]\d{0,2}(?:([.,' \u00a0\u202f\u2019])\d{3})(?:\2\d{3})*)(?:(?!\2)([.,])(\d+))?$/;
const decimal = /^[+-]?\d*([.,])\d*(e[+-]?\d+)?$/i;
const numberList = /^[\d.,e+-]+( +[\d.,e+-]+)+$/i;
/** Most cells of most files, which need no second look. */
const plain = /^-?\d+(?:\.(?:\d{1,2}|\d{4,}))?(?:[eE][+-]?\d+)?$/;
const plainWithComma = /^-?\d+,(?:\d{1,2}|\d{4,})(?:[eE][+-]?\d+)?$/;

/** A table in CSV as people and spreadsheets save it: in any usual dialect, with titles above and empty rows between. */
export class Spreadsheet {
  readonly header: SheetRow;
  /** The file is in some code page, so only its ASCII is certain. */
  readonly isCodePage: boolean;
  readonly delimiter: string;
  private readonly records: SheetRecords;
  private marks: Set<Mark> | undefined;
  private readonly truths = new Map<string, boolean>();

  /** `limit` is in bytes. `complaint` is the error where `search` finds no header. */
  constructor(
    private readonly file: string,
    limit: number,
    search: HeaderSearch,
    complaint: string,
  ) {
    const text = openText(file, limit, (bytes) => {
      if (bytes[0] === 0x50 && bytes[1] === 0x4b && bytes[2] === 3)
        throw new BadInput('This is a workbook or an archive. Save the sheet as CSV.', { file });
    });
    const found = search(firstLines(text));
    if (!found) throw new BadInput(complaint, { file });
    this.records = new SheetRecords(text, file, found);
    this.isCodePage = text.isCodePage;
    this.header = this.records.header;
    this.delimiter = this.records.delimiter;
  }

  /** Those under the header. Each call is a new pass over the file. */
  *rows(): Generator<SheetRow> {
    yield* this.records.parsed;
    yield* this.records.later();
  }

  get firstRow(): SheetRow | undefined {
    const [first] = this.rows();
    return first;
  }

  /** There are no more rows than this that are as wide as the header. */
  get capacity(): number {
    const { lines, characters } = this.records.extent;
    return Math.min(lines, Math.ceil(characters / this.header.cells.length));
  }

  place({ line }: RowPlace): Place {
    return linePlace(this.file, line);
  }

  /** The decimal marks that the file's unmistakable numbers use. */
  private get decimalMarks(): Set<Mark> {
    if (this.marks) return this.marks;
    const marks = new Set<Mark>();
    const note = (text: string): void => {
      const mark = twoFaced.test(text) ? undefined : (decimal.exec(text)?.[1] ?? grouped.exec(text)?.[3]);
      if (mark) marks.add(mark as Mark);
    };
    const noteRow = ({ cells }: SheetRow): void => {
      for (const cell of cells) {
        note(cell);
        if (cell.includes(' ') && numberList.test(cell)) cell.split(/ +/).forEach(note);
      }
    };
    this.records.parsed.forEach(noteRow);
    const unseen = (): string[] => [...this.records.laterMarks].filter((mark) => !marks.has(mark as Mark));
    let sought = unseen();
    for (const row of this.records.later()) {
      if (sought.length === 0) break;
      if (!row.cells.some((cell) => sought.some((mark) => cell.includes(mark)))) continue;
      noteRow(row);
      sought = unseen();
    }
    if (marks.size === 0 && this.delimiter !== '|') marks.add(this.delimiter === ';' ? ',' : '.');
    return (this.marks = marks);
  }

  /** The truth that a cell's word stands for, in any of the usual languages. */
  truth(cell: string): boolean | undefined {
    const truth = this.truths.get(cell) ?? truthOf(cell, this.isCodePage);
    if (truth !== undefined) this.truths.set(cell, truth);
    return truth;
  }

  /** The number in a cell, if it holds one. */
  real(cell: string, row: RowPlace): number | undefined {
    if (plain.test(cell)) return Number(cell);
    return plainWithComma.test(cell) ? Number(cell.replace(',', '.')) : parseReal(this.plainNumber(cell, row));
  }

  /** A cell with its number spelled the plain way. Any other text comes back as it is. */
  plainNumber(cell: string, row: RowPlace): string {
    if (plain.test(cell)) return cell;
    const text = cell.replace(/^\u2212/, '-');
    const mark = twoFaced.exec(text)?.[1] as Mark | undefined;
    if (mark && !(this.decimalMarks.has(mark) && this.decimalMarks.size === 1)) {
      const [small, large] = [text.replace(',', '.'), text.replace(mark, '')];
      throw new BadInput(
        `'${cell}' may be ${small} or ${large}. Use one decimal mark throughout, and no thousands separator.`,
        this.place(row),
      );
    }
    const [, whole, , , fraction] = (!mark && grouped.exec(text)) || [];
    if (whole) return whole.replace(/[^\d+-]/g, '') + (fraction ? `.${fraction}` : '');
    return decimal.test(text) ? text.replace(',', '.') : text;
  }
}
