import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import JSZip from 'jszip';

/** Unpacks the .vsix, and returns the names of the extension's files. */
export async function unpackVsix(folder) {
  const files = (await JSZip.loadAsync(readFileSync('build/fmublock.vsix'))).file(/^extension\//);
  for (const file of files) {
    mkdirSync(dirname(join(folder, file.name)), { recursive: true });
    writeFileSync(join(folder, file.name), await file.async('nodebuffer'));
  }
  return files.map(({ name }) => name.replace('extension/', ''));
}
