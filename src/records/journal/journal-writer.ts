import { closeSync, openSync, writeSync } from 'node:fs';
import { serialize } from 'node:v8';
import { causeOf, Failure } from '../../base/failure';
import type { Value } from '../../base/value';
import { eventSources, timeColumns, type EventRecord } from '../run-folder/event-record';
import { headSize, pageFile, pageSize, tag, viewOf } from './journal';
import type { Notice, Recorder } from './notices';

export class JournalWriter implements Recorder {
  private buffer = Buffer.allocUnsafe(262_144);
  private view = viewOf(this.buffer);
  private at = 0;
  private page = 0;
  private pageBytes = 0;
  private file: number;
  private failure: Failure | undefined;

  constructor(private readonly folder: string) {
    this.file = openSync(pageFile(folder, 0), 'wx');
  }

  event(record: EventRecord, values: readonly Value[] = []): void {
    const start = this.reserve(4);
    this.put(record.id);
    this.put(eventSources.indexOf(record.source));
    this.put(record.channel);
    this.put(record.sent);
    for (const column of timeColumns) this.put(record[column]);
    for (const value of values) this.put(value);
    this.view.setUint32(start, this.at - start, true);
  }

  row(time: number, values: readonly Value[]): void {
    const start = this.reserve(4);
    this.head(tag.true, 0);
    this.head(tag.number, time);
    for (let i = 0; i < values.length; i++) {
      const value = values[i]!;
      if (typeof value === 'number') this.head(tag.number, value);
      else this.put(value);
    }
    this.view.setUint32(start, this.at - start, true);
  }

  /** Whole rows of `width` numbers, each beginning with its time. */
  rows(cells: Float64Array, width: number): void {
    const start = this.reserve(4);
    const cellsStart = this.head(tag.false, width, cells.byteLength);
    this.buffer.set(new Uint8Array(cells.buffer, cells.byteOffset, cells.byteLength), cellsStart);
    this.view.setUint32(start, this.at - start, true);
  }

  notice(notice: Notice): void {
    const start = this.reserve(4);
    this.put(notice.kind === 'answer' || notice.kind === 'debug' ? serialize(notice) : JSON.stringify(notice));
    this.view.setUint32(start, this.at - start, true);
  }

  flush(): void {
    const size = this.at;
    this.at = 0;
    // Nothing may follow an entry that was cut off.
    if (this.failure) throw this.failure;
    try {
      for (let done = 0; done < size;) done += writeSync(this.file, this.buffer, done, size - done);
      if ((this.pageBytes += size) < pageSize) return;
      closeSync(this.file);
      this.file = openSync(pageFile(this.folder, ++this.page), 'wx');
      this.pageBytes = 0;
    } catch (error) {
      throw (this.failure = new Failure(`Cannot write here: ${causeOf(error)}.`, { file: this.folder }));
    }
  }

  close(): void {
    closeSync(this.file);
  }

  /** Returns where the next `bytes` start. */
  private reserve(bytes: number): number {
    const start = this.at;
    this.at += bytes;
    if (this.at > this.buffer.length) this.view = viewOf((this.buffer = Buffer.concat([this.buffer], 2 * this.at)));
    return start;
  }

  /** Writes a tag and a number, and returns where the `more` bytes after them start. */
  private head(kind: number, number: number, more = 0): number {
    const start = this.reserve(headSize + more);
    this.buffer[start] = kind;
    this.view.setFloat64(start + 1, number, true);
    return start + headSize;
  }

  private put(value: Value): void {
    if (typeof value === 'number') {
      this.head(tag.number, value);
    } else if (typeof value === 'boolean') {
      this.head(value ? tag.true : tag.false, 0);
    } else if (Array.isArray(value)) {
      this.head(tag.array, value.length);
      for (const element of value) this.put(element);
    } else {
      const bytes = typeof value === 'object' ? value : Buffer.from(String(value));
      const kind = typeof value === 'object' ? tag.bytes : typeof value === 'string' ? tag.string : tag.bigint;
      const start = this.head(kind, bytes.length, bytes.length);
      this.buffer.set(bytes, start);
    }
  }
}
