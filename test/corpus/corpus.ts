import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

assert.ok(process.env.CORPUS, 'Set CORPUS to the folder of real model descriptions, schemas and captured bytes.');

export const inCorpus = (...parts) => resolve(process.env.CORPUS, ...parts);

/** Of a table with tabs and a header. */
export const firstColumn = (file) =>
  readFileSync(inCorpus(file), 'utf8')
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split('\t')[0]);

export function assertValid(schema, files) {
  const args = ['--noout', '--nonet', '--schema', inCorpus('schemas', schema), ...files];
  const { status, stderr } = spawnSync('xmllint', args, { encoding: 'utf8' });
  assert.equal(status, 0, stderr);
}

/** The types in a folder, against the draft schemas of 4diac. These have none for global constants. */
export function assertValidTypes(folder) {
  for (const [extension, schema] of Object.entries({ sub: 'subapptype', fbt: 'fbtype', dtp: 'datatype' })) {
    const files = readdirSync(folder).flatMap((name) => (name.endsWith(`.${extension}`) ? join(folder, name) : []));
    if (files.length > 0) assertValid(`4diac-pr110-draft/${schema}.xsd`, files);
  }
}
