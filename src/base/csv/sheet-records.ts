import { CsvError, parse } from 'csv-parse/sync';
import { linePlace } from '../diagnostic';
import { BadInput } from '../failure';
import type { LongText } from '../text/long-text';
import { comment, withoutCommentMark, type HeaderPlace } from './sheet-header';

export interface SheetRow {
  line: number;
  cells: string[];
}

const searchedLines = 100;

/** Those among which the header is looked for. */
export function firstLines(text: LongText): string[] {
  let start = '';
  for (const piece of text.pieces()) if ((start += piece).split('\n', searchedLines + 1).length > searchedLines) break;
  return start.split('\n', searchedLines);
}

function lineEndsIn(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

/** A text with only spaces between its cells, as one with tabs. */
const tabbed = (text: string): string => text.replace(/^ +| +$/gm, '').replace(/ +/g, '\t');

const holdsValues = (cells: string[]): boolean => cells.some(Boolean) && !comment.test(cells[0]!);

/**
 * The rows of a sheet, without empty ones and comments. Those up to the last quote go through a CSV parser, and are
 * kept. Most files have no quote under their header, and the rest is only split, anew for each pass.
 */
export class SheetRecords {
  readonly header: SheetRow;
  readonly delimiter: string;
  /** The rows under the header that are kept. */
  readonly parsed: SheetRow[];
  /** The file's size, which bounds the count of rows and of cells. */
  readonly extent = { lines: 1, characters: 0 };
  /** The decimal marks that the rows after the parsed ones may hold. */
  readonly laterMarks = new Set<string>();
  /** Counting from 1. */
  private lastParsedLine = searchedLines;
  private readonly isSpaced: boolean;

  constructor(
    private readonly text: LongText,
    private readonly file: string,
    { index, delimiter }: HeaderPlace,
  ) {
    this.isSpaced = delimiter === ' ';
    this.delimiter = this.isSpaced ? '\t' : delimiter;
    this.survey();
    const [header, ...parsed] = this.parse(this.parsedText(index), index);
    if (!header) throw new BadInput('The header row has no names.', linePlace(file, index + 1));
    [this.header, this.parsed] = [header, parsed];
  }

  private survey(): void {
    const { extent } = this;
    for (const piece of this.text.pieces()) {
      if (piece.includes('"')) {
        const line = extent.lines + lineEndsIn(piece.slice(0, piece.lastIndexOf('"')));
        this.lastParsedLine = Math.max(line, searchedLines);
      }
      for (const mark of '.,') if (mark !== this.delimiter && piece.includes(mark)) this.laterMarks.add(mark);
      extent.lines += lineEndsIn(piece);
      extent.characters += piece.length;
    }
  }

  private parsedText(skipped: number): string {
    const lines: string[] = [];
    for (const piece of this.text.pieces()) {
      // What follows the last line's end is the start of the next piece.
      lines.pop();
      for (const line of piece.split('\n', this.lastParsedLine + 1)) lines.push(line);
      if (lines.length > this.lastParsedLine) break;
    }
    lines[skipped] = withoutCommentMark(lines[skipped]!);
    const end = lines.length > this.lastParsedLine ? '\n' : '';
    const text = lines.slice(skipped, this.lastParsedLine).join('\n') + end;
    return this.isSpaced ? tabbed(text) : text;
  }

  private parse(text: string, skipped: number): SheetRow[] {
    const rows: SheetRow[] = [];
    try {
      parse(text, {
        delimiter: this.delimiter,
        record_delimiter: '\n',
        relax_column_count: true,
        relax_quotes: true,
        trim: true,
        on_record: (cells: string[], { lines }) => {
          if (rows.length === 0 ? cells.some(Boolean) : holdsValues(cells)) rows.push({ line: lines + skipped, cells });
          return null;
        },
      });
    } catch (error) {
      if (!(error instanceof CsvError)) throw error;
      throw new BadInput(
        'A quote is opened or closed in the wrong place, at or after this line.',
        linePlace(this.file, (rows.at(-1)?.line ?? skipped) + 1),
      );
    }
    return rows;
  }

  /** The rows after the parsed ones. */
  *later(): Generator<SheetRow> {
    const { delimiter, lastParsedLine } = this;
    if (this.extent.lines <= lastParsedLine) return;
    let line = 0;
    for (const piece of this.text.pieces()) {
      const text = this.isSpaced ? tabbed(piece) : piece;
      for (let start = 0, end; start < text.length; start = end + 1) {
        end = text.indexOf('\n', start);
        if (end < 0) end = text.length;
        if (++line <= lastParsedLine) continue;
        const cells = cellsOf(text.slice(start, end), delimiter);
        if (holdsValues(cells)) yield { line, cells };
      }
    }
  }
}

/** Twice as fast as `split`. */
function cellsOf(line: string, delimiter: string): string[] {
  const cells: string[] = [];
  let start = 0;
  for (let end; (end = line.indexOf(delimiter, start)) >= 0; start = end + 1) cells.push(line.slice(start, end).trim());
  cells.push(line.slice(start).trim());
  return cells;
}
