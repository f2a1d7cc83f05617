import { accessSync, constants, mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { causeOf, Failure } from '../../base/failure';

function isPlainAndWritable(folder: string): boolean {
  try {
    accessSync(folder, constants.W_OK);
    return /^[\w/\\:.-]+$/.test(folder);
  } catch {
    return false;
  }
}

/** A new temporary folder. Many FMUs do not decode the URI of their resources, so its path needs no encoding if that can be had. */
export function scratchFolder(): string {
  const usual = resolve(tmpdir());
  const parent =
    [usual, process.platform === 'win32' ? join(process.env.SystemRoot ?? '', 'Temp') : '/tmp'].find(
      isPlainAndWritable,
    ) ?? usual;
  try {
    return mkdtempSync(join(parent, 'fmublock-'));
  } catch (error) {
    const variable = process.platform === 'win32' ? 'TEMP' : 'TMPDIR';
    throw new Failure(`Cannot write to the temporary folder: ${causeOf(error)}. Set ${variable} to another.`, {
      file: parent,
    });
  }
}
