import {
  chmodSync,
  closeSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { BadInput, causeOf, Failure } from './failure';

export const MiB = 2 ** 20;

/** Reads a file that the user named. One above `limit` bytes is refused before it takes memory. */
export function readInput(file: string, limit: number): Buffer {
  try {
    if (statSync(file).size <= limit) return readFileSync(file);
  } catch (error) {
    throw new BadInput(`Cannot read this file: ${causeOf(error)}.`, { file });
  }
  throw new BadInput(`This file is larger than the limit of ${limit / MiB} MiB.`, { file });
}

export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

export function isSameFile(a: string, b: string): boolean {
  const [first, second] = [a, b].map((file) => statSync(file, { throwIfNoEntry: false, bigint: true }));
  return first !== undefined && first.ino === second?.ino && first.dev === second.dev;
}

/** Runs `write`, and turns an error of the file system into a message about `file`. */
export function writing<T>(file: string, write: () => T): T {
  try {
    return write();
  } catch (error) {
    if (error instanceof Failure) throw error;
    throw new Failure(`Cannot write here: ${causeOf(error)}.`, { file });
  }
}

/** On Windows, a virus scanner holds a new file for a moment. */
function renameWhenFree(from: string, to: string): void {
  for (let tries = process.platform === 'win32' ? 10 : 0; tries > 0; tries--) {
    try {
      return renameSync(from, to);
    } catch {
      pause(0.03);
    }
  }
  renameSync(from, to);
}

/** Blocks this thread. */
export function pause(seconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1000 * seconds);
}

/** Removes a temporary file or folder as far as it can. Windows keeps the files that are in use, which must not fail the work. */
export function removeScratch(folder: string): void {
  try {
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  } catch {
    // The system clears its temporary folder itself.
  }
}

/** Leaves either the old content or the whole new one. A link stays a link, and a device or a pipe is written to. */
export function replaceFile(file: string, content: string | Uint8Array): void {
  writing(file, () => {
    const existing = statSync(file, { throwIfNoEntry: false });
    if (existing && !existing.isFile()) return writeFileSync(file, content);
    const target = existing ? realpathSync(file) : file;
    const draft = `${target}.${process.pid}.tmp`;
    mkdirSync(dirname(target), { recursive: true });
    try {
      writeFileSync(draft, content);
      if (existing) chmodSync(draft, existing.mode);
      renameWhenFree(draft, target);
    } catch (error) {
      removeScratch(draft);
      throw error;
    }
  });
}

/** A new folder whose name starts with `prefix`. */
export function temporaryFolder(prefix: string, parent = tmpdir()): string {
  return writing(parent, () => mkdtempSync(join(parent, prefix)));
}

/** The way from a folder to a file, as it is written in a file that may move between systems. */
export function portablePath(folder: string, file: string): string {
  return relative(folder, file).replaceAll('\\', '/') || '.';
}

/** A file that is written piece by piece. */
export class TextFile {
  private readonly handle: number;

  constructor(private readonly file: string) {
    this.handle = writing(file, () => {
      mkdirSync(dirname(file), { recursive: true });
      return openSync(file, 'w');
    });
  }

  add(text: string | Uint8Array): void {
    if (text.length > 0) writing(this.file, () => writeFileSync(this.handle, text));
  }

  close(): void {
    writing(this.file, () => closeSync(this.handle));
  }
}
