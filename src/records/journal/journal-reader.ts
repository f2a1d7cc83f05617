import { closeSync, existsSync, openSync, readSync, rmSync } from 'node:fs';
import { deserialize } from 'node:v8';
import { MiB } from '../../base/files';
import { rowsOf } from '../../base/row-block';
import type { Value } from '../../base/value';
import { eventSources, timeColumns, type EventRecord } from '../run-folder/event-record';
import { headSize, pageFile, tag, viewOf } from './journal';
import type { Notice, Recorder } from './notices';

export type JournalListener = Partial<Pick<Recorder, 'event'>> &
  Pick<Recorder, 'notice'> & {
    /** The time, then the values. */
    row?(cells: Value[]): void;
    /** Whole rows of `width` numbers. Without it, `row` gets each. */
    rows?: ((cells: Float64Array, width: number) => void) | undefined;
  };

export class JournalReader {
  /** From `at` to `filled` it holds the start of an entry that has not been read whole. */
  private bytes = Buffer.allocUnsafe(MiB / 4);
  private filled = 0;
  private view = viewOf(this.bytes);
  private at = 0;
  private page = 0;
  /** That of the last row. */
  private rowLength = 0;
  private file: number | undefined;

  constructor(
    private readonly folder: string,
    private readonly listener: JournalListener,
  ) {}

  /** Passes on some of the entries that have been written since. Returns whether there were any. */
  poll(): boolean {
    const path = pageFile(this.folder, this.page);
    if (this.file === undefined && !existsSync(path)) return false;
    this.file ??= openSync(path, 'r');
    // Looked at before reading: once the next page exists, this one is whole.
    const isWhole = existsSync(pageFile(this.folder, this.page + 1));
    this.filled = this.bytes.copy(this.bytes, 0, this.at, this.filled);
    this.at = 0;
    if (this.filled === this.bytes.length)
      this.view = viewOf((this.bytes = Buffer.concat([this.bytes], 2 * this.filled)));
    const size = readSync(this.file, this.bytes.subarray(this.filled));
    if (size === 0 && isWhole) {
      this.close();
      rmSync(path);
      this.page++;
      return this.poll();
    }
    for (this.filled += size; this.at + 4 <= this.filled;) {
      const end = this.at + this.view.getUint32(this.at, true);
      if (end > this.filled) break;
      this.at += 4;
      if (this.bytes[this.at] === tag.true) this.takeRow(end);
      else if (this.bytes[this.at] === tag.false) this.takeRows(end);
      else this.takeEntry(end);
    }
    return size > 0;
  }

  close(): void {
    if (this.file !== undefined) closeSync(this.file);
    this.file = undefined;
  }

  private takeEntry(end: number): void {
    const first = this.take();
    if (typeof first === 'string') return this.listener.notice(JSON.parse(first) as Notice);
    if (first instanceof Uint8Array) return this.listener.notice(deserialize(first) as Notice);
    const source = eventSources[this.take() as number];
    const record = { id: first, source, channel: this.take(), sent: this.take() } as EventRecord;
    for (const column of timeColumns) record[column] = this.take() as number;
    const values: Value[] = [];
    while (this.at < end) values.push(this.take());
    this.listener.event?.(record, values);
  }

  /** Rows come by the million, and are mostly numbers, which this never wraps in objects. */
  private takeRow(end: number): void {
    const { bytes, view } = this;
    const cells = new Array<Value>(this.rowLength);
    let count = 0;
    for (this.at += headSize; this.at < end; count++) {
      if (bytes[this.at] === tag.number) {
        cells[count] = view.getFloat64(this.at + 1, true);
        this.at += headSize;
      } else {
        cells[count] = this.take();
      }
    }
    if (count !== this.rowLength) cells.length = this.rowLength = count;
    this.listener.row?.(cells);
  }

  private takeRows(end: number): void {
    const { bytes, listener } = this;
    const width = this.view.getFloat64(this.at + 1, true);
    const cells = new Float64Array(new Uint8Array(bytes.subarray(this.at + headSize, end)).buffer);
    this.at = end;
    if (listener.rows) listener.rows(cells, width);
    else for (const row of rowsOf(cells, width)) listener.row?.(row);
  }

  private take(): Value {
    const kind = this.bytes[this.at];
    const number = this.view.getFloat64(this.at + 1, true);
    this.at += headSize;
    if (kind === tag.number) return number;
    if (kind === tag.false || kind === tag.true) return kind === tag.true;
    if (kind === tag.array) return Array.from({ length: number }, () => this.take()) as Value;
    const bytes = this.bytes.subarray(this.at, (this.at += number));
    return kind === tag.bytes ? Buffer.from(bytes) : kind === tag.string ? bytes.toString() : BigInt(bytes.toString());
  }
}
