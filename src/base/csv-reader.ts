import { createReadStream } from 'node:fs';
import { BadInput, causeOf, Failure } from './failure';

const newline = 0x0a;
const carriageReturn = 0x0d;
const quote = 0x22;
const comma = 0x2c;
const minus = 0x2d;
const point = 0x2e;
const zero = 0x30;
const powers = Array.from({ length: 23 }, (_, i) => Number(`1e${i}`));

/** One row of a CSV file, whose cells are decoded only when they are asked for. It is reused for the next row. */
export class Row {
  length = 0;
  private bytes: Buffer = Buffer.alloc(0);
  /** Where each cell starts, and where one after the last would. */
  private readonly starts: number[] = [];

  /** Takes the row that starts at an offset. Returns the offset after it, or -1 if its end is not there. */
  take(bytes: Buffer, from: number): number {
    const { starts } = this;
    let count = 0;
    let isQuoted = false;
    starts[0] = from;
    for (let at = from; at < bytes.length; at++) {
      const byte = bytes[at]!;
      if (byte > comma) continue;
      if (byte === quote) isQuoted = !isQuoted;
      if (isQuoted || (byte !== comma && byte !== newline)) continue;
      starts[++count] = at + 1;
      if (byte === comma) continue;
      if (at > from && bytes[at - 1] === carriageReturn) starts[count] = at;
      this.bytes = bytes;
      this.length = starts[count] === from + 1 ? 0 : count;
      return at + 1;
    }
    return -1;
  }

  isEmpty(cell: number): boolean {
    return cell >= this.length || this.starts[cell + 1]! - this.starts[cell]! === 1;
  }

  text(cell: number): string {
    const text = this.isEmpty(cell) ? '' : this.bytes.toString('utf8', this.starts[cell], this.starts[cell + 1]! - 1);
    return text.startsWith('"') ? text.slice(1, -1).replaceAll('""', '"') : text;
  }

  /** Whether the cell holds this ASCII text. */
  is(cell: number, text: string): boolean {
    const start = this.starts[cell]!;
    if (cell >= this.length || this.starts[cell + 1]! - start - 1 !== text.length) return false;
    for (let i = 0; i < text.length; i++) if (this.bytes[start + i] !== text.charCodeAt(i)) return false;
    return true;
  }

  /** NaN for an empty cell or a text. */
  exact(cell: number): number {
    return this.isEmpty(cell) ? NaN : Number(this.text(cell));
  }

  /** The same to 15 digits, and many times as fast. */
  approximate(cell: number): number {
    if (this.isEmpty(cell)) return NaN;
    const { bytes } = this;
    const end = this.starts[cell + 1]! - 1;
    const isNegative = bytes[this.starts[cell]!] === minus;
    let digits = 0;
    let pointAt = end - 1;
    for (let at = this.starts[cell]! + (isNegative ? 1 : 0); at < end; at++) {
      const digit = bytes[at]! - zero;
      if (digit >= 0 && digit <= 9) digits = 10 * digits + digit;
      else if (bytes[at] === point && pointAt === end - 1) pointAt = at;
      else return this.exact(cell);
    }
    const power = powers[end - 1 - pointAt];
    return power === undefined ? this.exact(cell) : (isNegative ? -digits : digits) / power;
  }
}

/**
 * Streams the rows of a CSV file that fmublock wrote, the header first. A last row that was cut off is left out.
 * `onRow` returns a complaint to refuse the file at that row. A general parser takes ten times as long over the million
 * rows of a long run.
 */
export async function readRows(
  file: string,
  onRow: (row: Row) => string | undefined,
  signal?: AbortSignal,
): Promise<void> {
  const row = new Row();
  let line = 0;
  let rest: Buffer | undefined;
  try {
    for await (const chunk of createReadStream(file, { highWaterMark: 2 ** 20, signal }) as AsyncIterable<Buffer>) {
      const bytes: Buffer = rest
        ? Buffer.concat([rest, chunk])
        : chunk.subarray(chunk.toString('utf8', 0, 3) === '\ufeff' ? 3 : 0);
      let at = 0;
      for (let next; (next = row.take(bytes, at)) >= 0; at = next) {
        line++;
        const complaint = row.length > 0 && onRow(row);
        if (complaint)
          throw new BadInput(complaint, { file, range: { start: { line, column: 1 }, end: { line, column: 1 } } });
      }
      rest = bytes.subarray(at);
    }
  } catch (error) {
    throw error instanceof Failure ? error : new BadInput(`Cannot read this file: ${causeOf(error)}.`, { file });
  }
}
