import { closeSync, existsSync, openSync, readSync, rmSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { MiB, writing } from '../base/files';
import type { Value } from '../base/value';
import { eventSources, timeColumns, type EventRecord } from '../timing/event-record';
import type { Notice, Recorder } from './protocol';

/*
 * The journal carries records from the engine to its supervisor through files in the scratch folder. Appending takes a
 * few microseconds, wakes no other process, and is not lost if the FMU then crashes or hangs. Each entry is its
 * length and a list of tagged values: a notice as JSON, or an event's fields followed by the variables' values.
 */
const pageSize = 8 * MiB;
const pageFile = (folder: string, page: number): string => join(folder, `journal-${page}`);

const tag = { number: 0, false: 1, true: 2, string: 3, bigint: 4, bytes: 5, array: 6 } as const;

export class JournalWriter implements Recorder {
  private buffer = Buffer.allocUnsafe(65_536);
  private at = 0;
  private page = 0;
  private pageBytes = 0;
  private file: number;

  constructor(private readonly folder: string) {
    this.file = openSync(pageFile(folder, 0), 'wx');
  }

  event(record: EventRecord, values: readonly Value[] = []): void {
    const start = this.reserve(4);
    this.put(record.id);
    this.put(eventSources.indexOf(record.source));
    this.put(record.channel);
    for (const column of timeColumns) this.put(record[column]);
    for (const value of values) this.put(value);
    this.buffer.writeUInt32LE(this.at - start, start);
  }

  notice(notice: Notice): void {
    const start = this.reserve(4);
    this.put(JSON.stringify(notice));
    this.buffer.writeUInt32LE(this.at - start, start);
  }

  flush(): void {
    const size = this.at;
    this.at = 0;
    writing(this.folder, () => {
      for (let done = 0; done < size;) done += writeSync(this.file, this.buffer, done, size - done);
      if ((this.pageBytes += size) < pageSize) return;
      closeSync(this.file);
      this.file = openSync(pageFile(this.folder, ++this.page), 'wx');
      this.pageBytes = 0;
    });
  }

  /** Returns where the next `bytes` start. */
  private reserve(bytes: number): number {
    const start = this.at;
    this.at += bytes;
    if (this.at > this.buffer.length) this.buffer = Buffer.concat([this.buffer], 2 * this.at);
    return start;
  }

  /** Writes a tag and a number, and returns where the `more` bytes after them start. */
  private head(kind: number, number: number, more = 0): number {
    const start = this.reserve(9 + more);
    this.buffer[start] = kind;
    return this.buffer.writeDoubleLE(number, start + 1);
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

export type JournalListener = Omit<Recorder, 'flush'>;

export class JournalReader {
  private readonly chunk = Buffer.allocUnsafe(MiB);
  private bytes: Buffer = Buffer.alloc(0);
  private at = 0;
  private page = 0;
  private file: number | undefined;

  constructor(
    private readonly folder: string,
    private readonly listener: JournalListener,
  ) {}

  /** Passes on up to a MiB of the entries that have been written since. Returns whether there were any. */
  poll(): boolean {
    const path = pageFile(this.folder, this.page);
    if (this.file === undefined && !existsSync(path)) return false;
    this.file ??= openSync(path, 'r');
    // Looked at before reading: once the next page exists, this one is whole.
    const isWhole = existsSync(pageFile(this.folder, this.page + 1));
    const size = readSync(this.file, this.chunk);
    if (size === 0 && isWhole) {
      this.close();
      rmSync(path);
      this.page++;
      return this.poll();
    }
    this.bytes = Buffer.concat([this.bytes, this.chunk.subarray(0, size)]);
    while (this.bytes.length >= 4 && this.bytes.length >= this.bytes.readUInt32LE(0)) this.takeEntry();
    return size > 0;
  }

  close(): void {
    if (this.file !== undefined) closeSync(this.file);
    this.file = undefined;
  }

  private takeEntry(): void {
    const end = this.bytes.readUInt32LE(0);
    const values: Value[] = [];
    for (this.at = 4; this.at < end;) values.push(this.take());
    this.bytes = this.bytes.subarray(end);

    const [id, source, channel] = values;
    if (typeof id === 'string') return this.listener.notice(JSON.parse(id) as Notice);
    const record = { id, source: eventSources[source as number], channel } as EventRecord;
    timeColumns.forEach((column, i) => (record[column] = values[3 + i] as number));
    this.listener.event(record, values.slice(3 + timeColumns.length));
  }

  private take(): Value {
    const kind = this.bytes[this.at];
    const number = this.bytes.readDoubleLE(this.at + 1);
    this.at += 9;
    if (kind === tag.number) return number;
    if (kind === tag.false || kind === tag.true) return kind === tag.true;
    if (kind === tag.array) return Array.from({ length: number }, () => this.take()) as Value;
    const bytes = this.bytes.subarray(this.at, (this.at += number));
    return kind === tag.bytes ? bytes : kind === tag.string ? bytes.toString() : BigInt(bytes.toString());
  }
}
