import type { Value } from '../value';
import { csvCell } from './csv';
import { maxDecimalLength, writeDecimal } from './decimal';

const [comma, newline] = [0x2c, 0x0a];

/** Gathers the text of `csvRow` for many rows, in UTF-8, and makes no string of a number on the way. */
export class CsvBytes {
  private bytes = Buffer.allocUnsafeSlow(65_536);
  private view = new DataView(this.bytes.buffer);
  length = 0;

  /** It has at least one cell. */
  addRow(cells: readonly Value[]): void {
    for (let i = 0; i < cells.length; i++) {
      const cell = cells[i]!;
      if (typeof cell === 'number') {
        this.makeRoom(maxDecimalLength);
        this.length = writeDecimal(cell, this.view, this.length);
      } else {
        this.addText(csvCell(cell));
      }
      this.bytes[this.length++] = i + 1 < cells.length ? comma : newline;
    }
  }

  /** Whole rows of `width` numbers. */
  addRows(cells: Float64Array, width: number): void {
    this.makeRoom(cells.length * (maxDecimalLength + 1));
    const { bytes, view } = this;
    let at = this.length;
    for (let i = 0, column = 1; i < cells.length; i++, column++) {
      at = writeDecimal(cells[i]!, view, at);
      bytes[at++] = column < width ? comma : newline;
      if (column === width) column = 0;
    }
    this.length = at;
  }

  /** Hands over all that has been added, and starts again. */
  take(): Buffer {
    const taken = Buffer.from(this.bytes.subarray(0, this.length));
    this.length = 0;
    return taken;
  }

  private addText(text: string): void {
    this.makeRoom(3 * text.length);
    if (text.length === 1 && text < '\x80') this.bytes[this.length++] = text.charCodeAt(0);
    else this.length += this.bytes.write(text, this.length);
  }

  /** For up to this many bytes, and a sign after them. */
  private makeRoom(size: number): void {
    if (this.length + size < this.bytes.length) return;
    const larger = Buffer.allocUnsafeSlow(2 * (this.length + size));
    this.bytes.copy(larger);
    this.bytes = larger;
    this.view = new DataView(larger.buffer);
  }
}
