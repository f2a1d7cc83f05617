import { mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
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

/** Runs `write`, and turns an error of the file system into a message about `file`. */
export function writing<T>(file: string, write: () => T): T {
  try {
    return write();
  } catch (error) {
    if (error instanceof Failure) throw error;
    throw new Failure(`Cannot write here: ${causeOf(error)}.`, { file });
  }
}

/** Leaves either the old content or the whole new one. */
export function replaceFile(file: string, content: string | Uint8Array): void {
  const draft = `${file}.${process.pid}.tmp`;
  writing(file, () => {
    mkdirSync(dirname(file), { recursive: true });
    try {
      writeFileSync(draft, content);
      renameSync(draft, file);
    } finally {
      rmSync(draft, { force: true });
    }
  });
}
