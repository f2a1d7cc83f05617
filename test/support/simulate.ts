import assert from 'node:assert/strict';
import { parse } from 'csv-parse/sync';
import { cli } from './cli';
import { testFmu } from './files';

/** The rows that `fmublock simulate` prints. `model` is the name of a test FMU or a path; `flags` are split at spaces. */
export async function simulate(model, flags = '', ...more) {
  const { code, stdout, stderr } = await cli(
    'simulate',
    /^\w+$/.test(model) ? testFmu(model) : model,
    ...flags.split(' ').filter(Boolean),
    ...more,
  );
  assert.equal(code, 0, stderr);
  const rows = parse<Record<string, string>>(stdout, { columns: true });
  return { rows, stderr, column: (name) => rows.map((row) => Number(row[name])) };
}
