import { createWriteStream, mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import JSZip from 'jszip';
import { BadInput, causeOf, codeOf, Failure } from '../base/failure';
import { MiB } from '../base/files';

export const maxArchiveBytes = 2047 * MiB;
const maxEntries = 100_000;
const maxUnpackedBytes = 4096 * MiB;

interface Entry extends JSZip.JSZipObject {
  /** JSZip tells the size that the archive declares only here. */
  _data?: { uncompressedSize?: number };
}

const declaredSize = (entry: Entry): number => (entry._data?.uncompressedSize ?? 0) >>> 0;

function countEntries(bytes: Buffer): number {
  const end = bytes.lastIndexOf('PK\x05\x06', undefined, 'latin1');
  const end64 = bytes.subarray(Math.max(0, end - 76)).indexOf('PK\x06\x06', 0, 'latin1');
  return end >= 76 && end64 === 0 ? Number(bytes.readBigUInt64LE(end - 76 + 32)) : 0;
}

/** A zip file whose entries are within the limits and stay inside their folder. */
export class Archive {
  private constructor(
    private readonly file: string,
    private readonly entries: Map<string, Entry>,
  ) {}

  static async open(bytes: Buffer, file: string): Promise<Archive> {
    const refuse = (message: string): never => {
      throw new BadInput(message, { file });
    };
    const tooMany = `This archive has more entries than the limit of ${maxEntries}.`;
    if (countEntries(bytes) > maxEntries) refuse(tooMany);
    const zip = await JSZip.loadAsync(bytes).catch(() =>
      refuse('This is no FMU and no system: the zip archive is damaged or cut short. Export or copy it again.'),
    );
    const files = Object.values<Entry>(zip.files);
    if (files.length > maxEntries) refuse(tooMany);
    if (files.reduce((sum, entry) => sum + declaredSize(entry), 0) > maxUnpackedBytes) {
      refuse('This archive unpacks to more than the limit of 4 GiB.');
    }

    const entries = new Map<string, Entry>();
    for (const entry of files) {
      const name = entry.unsafeOriginalName ?? entry.name;
      const parts = name.split(/[\\/]/).filter((part) => part !== '' && part !== '.');
      if (parts.includes('..') || /^[a-z]:/i.test(name) || name.includes('\0')) {
        refuse(`The entry '${name}' would leave the archive's folder.`);
      }
      if (parts.length > 0) entries.set(parts.join('/') + (entry.dir || name.endsWith('\\') ? '/' : ''), entry);
    }
    return new Archive(file, entries);
  }

  /** Paths with forward slashes. Those of folders end in one. */
  get paths(): string[] {
    return [...this.entries.keys()];
  }

  async read(path: string, limit: number): Promise<Buffer> {
    if (declaredSize(this.entries.get(path)!) > limit) {
      throw new BadInput(`${path} is larger than the limit of ${limit / MiB} MiB.`, { file: this.file });
    }
    const chunks: Buffer[] = [];
    const collect = new Writable({
      write(chunk: Buffer, _encoding, done): void {
        chunks.push(chunk);
        done();
      },
    });
    await this.inflate(path, collect);
    return Buffer.concat(chunks);
  }

  async unpack(folder: string, skip: (path: string) => boolean = () => false): Promise<void> {
    for (const path of this.paths.filter((name) => !skip(name))) {
      const target = join(folder, path);
      try {
        mkdirSync(path.endsWith('/') ? target : dirname(target), { recursive: true });
      } catch (error) {
        throw new Failure(`Cannot unpack ${path}: ${causeOf(error)}.`, { file: this.file });
      }
      // Some FMUs start a program from their resources, and most zip tools drop its mode.
      if (!path.endsWith('/')) await this.inflate(path, createWriteStream(target, { mode: 0o755 }));
    }
  }

  /** Stops at the declared size, so that an entry which lies about it cannot pass the limits. */
  private async inflate(path: string, target: Writable): Promise<void> {
    const entry = this.entries.get(path)!;
    async function* bounded(source: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
      let left = declaredSize(entry);
      for await (const chunk of source) {
        if ((left -= chunk.length) < 0) throw new Error('it is larger than the archive says');
        yield chunk;
      }
    }
    try {
      await pipeline(new Readable().wrap(entry.nodeStream()), bounded, target);
    } catch (error) {
      const Kind = codeOf(error) ? Failure : BadInput;
      throw new Kind(`Cannot unpack ${path}: ${causeOf(error)}.`, { file: this.file });
    }
  }
}
