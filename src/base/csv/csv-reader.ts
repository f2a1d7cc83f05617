import { open, type FileHandle } from 'node:fs/promises';
import { linePlace } from '../diagnostic';
import { BadInput, causeOf, Failure } from '../failure';

const newline = 0x0a;
const carriageReturn = 0x0d;
const quote = 0x22;
const comma = 0x2c;
const minus = 0x2d;
const point = 0x2e;
const zero = 0x30;
const nine = 0x39;
const powers = Array.from({ length: 23 }, (_, i) => Number(`1e${i}`));

/** The number that four bytes spell, with the first in the lowest place, or -1 unless all are digits. */
function fourDigits(word: number): number {
  if ((((word & 0xf0f0f0f0) ^ 0x30303030) | (((word + 0x06060606) & 0xf0f0f0f0) ^ 0x30303030)) !== 0) return -1;
  const digits = word & 0x0f0f0f0f;
  const pairs = (Math.imul(digits, 10) + (digits >> 8)) & 0x00ff00ff;
  return 100 * (pairs & 0xff) + (pairs >> 16);
}

/** One row of a CSV file, whose cells are decoded only when they are asked for. It is reused for the next row. */
export class Row {
  length = 0;
  private bytes: Buffer = Buffer.alloc(0);
  private words = new DataView(this.bytes.buffer);
  /** Where each cell starts, and where one after the last would. */
  private readonly starts: number[] = [];

  /** Each cell's value, if it is a plain decimal number. */
  private readonly numbers: number[] = [];

  /** Takes the row that starts at an offset. Returns the offset after it, or -1 if its end is not there. */
  take(bytes: Buffer, from: number): number {
    if (bytes !== this.bytes) {
      this.bytes = bytes;
      this.words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    }
    const { starts, numbers, words } = this;
    const end = bytes.length;
    let at = from;
    for (let cell = 0; ; cell++) {
      starts[cell] = at;
      let byte = 0;
      const isNegative = bytes[at] === minus;
      const first = isNegative ? ++at : at;
      let digits = 0;
      let decimals = 0;
      for (; at < end && (byte = bytes[at]!) >= zero && byte <= nine; at++) digits = 10 * digits + (byte - zero);
      if (at < end && byte === point) {
        const fraction = ++at;
        // Most of a run's bytes are decimals.
        for (let four; at + 4 <= end && (four = fourDigits(words.getInt32(at, true))) >= 0; at += 4)
          digits = 10_000 * digits + four;
        for (; at < end && (byte = bytes[at]!) >= zero && byte <= nine; at++) digits = 10 * digits + (byte - zero);
        decimals = at - fraction;
      }
      const isPlain = at > first && decimals < powers.length && (byte === comma || byte === newline);
      numbers[cell] = isPlain ? (isNegative ? -digits : digits) / powers[decimals]! : NaN;

      for (let isQuoted = false; at < end && (isQuoted || ((byte = bytes[at]!) !== comma && byte !== newline)); at++)
        if (bytes[at] === quote) isQuoted = !isQuoted;
      if (at++ >= end) return -1;
      if (byte === comma) continue;
      starts[cell + 1] = bytes[at - 2] === carriageReturn ? at - 1 : at;
      this.length = starts[cell + 1] === from + 1 ? 0 : cell + 1;
      return at;
    }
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
    const value = cell < this.length ? this.numbers[cell]! : NaN;
    return Number.isNaN(value) ? this.exact(cell) : value;
  }
}

/**
 * Gives `use` a file piece by piece. It returns how much it has used, and gets the rest again with the next piece.
 * The result is the offset after all that was used.
 */
async function readPieces(
  handle: FileHandle,
  from: number,
  use: (bytes: Buffer) => number,
  signal?: AbortSignal,
): Promise<number> {
  let buffer = Buffer.allocUnsafe(2 ** 20);
  for (let kept = 0, offset = from; ;) {
    signal?.throwIfAborted();
    if (kept === buffer.length) buffer = Buffer.concat([buffer], 2 * kept);
    // A pipe has no positions.
    const { bytesRead } = await handle.read(buffer, kept, buffer.length - kept, from > 0 ? offset : null);
    if (bytesRead === 0) return offset - kept;
    offset += bytesRead;
    const end = kept + bytesRead;
    kept = buffer.copy(buffer, 0, use(buffer.subarray(0, end)), end);
  }
}

/**
 * Streams the rows of a CSV file that fmublock wrote, the header first. A last row that was cut off is left out.
 * `onRow` returns a complaint to refuse the file at that row. A general parser takes ten times as long over the million
 * rows of a long run. It returns the offset after the last whole row, `from` which a later call can go on.
 */
export async function readRows(
  file: string,
  onRow: (row: Row) => string | undefined,
  signal?: AbortSignal,
  from = 0,
): Promise<number> {
  const row = new Row();
  let line = 0;
  const use = (bytes: Buffer): number => {
    let at = line === 0 && bytes.toString('utf8', 0, 3) === '\ufeff' ? 3 : 0;
    for (let next; (next = row.take(bytes, at)) >= 0; at = next) {
      line++;
      const complaint = row.length > 0 && onRow(row);
      if (complaint) throw new BadInput(complaint, linePlace(file, line));
    }
    if (from === 0 && line === 0 && bytes.subarray(0, -1).includes(carriageReturn))
      throw new BadInput("Its lines end in CR alone. Use the file as 'fmublock run' wrote it.", { file });
    return at;
  };
  try {
    const handle = await open(file);
    return await readPieces(handle, from, use, signal).finally(() => handle.close());
  } catch (error) {
    throw error instanceof Failure ? error : new BadInput(`Cannot read this file: ${causeOf(error)}.`, { file });
  }
}
