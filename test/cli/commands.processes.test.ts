import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { hostPlatforms } from '../../src/fmi/archive/host';
import { assertFails, cli } from '../support/cli';
import { alteredFmu, newFolder, testFmu, writeFile, writeMapping } from '../support/files';

describe('fmublock info', () => {
  it('shows a model at a glance', async () => {
    const { code, stdout } = await cli('info', testFmu('Ball'));
    assert.match(stdout, /^Interfaces +Model Exchange$[^]*^h +Real +output +continuous +1 +m +Height$/m);
    assert.equal(code, 0);
  });

  it('prints JSON alone', async () => {
    const { fmiVersion, modelName, interfaces, platforms, variables } = JSON.parse(
      (await cli('info', testFmu('Ball'), '--json')).stdout,
    );
    assert.deepEqual([fmiVersion, modelName, interfaces, platforms], ['2.0', 'Ball', ['me'], [hostPlatforms(2)[0]]]);
    assert.deepEqual(variables[0], {
      name: 'h',
      type: 'Real',
      causality: 'output',
      variability: 'continuous',
      start: 1,
      unit: 'm',
      description: 'Height',
    });
  });
});

describe('fmublock generate and check', () => {
  it('writes a mapping that passes the check', async () => {
    const out = join(newFolder(), 'new', 'folder');
    assert.match((await cli('generate', testFmu('Mirror'), '--out', out)).stdout, /Wrote .*Mirror.sub/);
    const { code, stdout } = await cli('check', join(out, 'Mirror.fmublock.json'), '--json');
    assert.deepEqual([code, JSON.parse(stdout)], [0, { errors: 0, warnings: 0, diagnostics: [] }]);
  });

  it('lists every error with its place, and exits with 1', async () => {
    const mapping = writeMapping('Strict', { start: { nope: 1, y: 1 } });
    const { code, stdout } = await cli('check', mapping, '--json');
    assert.deepEqual(
      [code, JSON.parse(stdout).diagnostics.map(({ file, line, column }) => [file, line, column])],
      [
        1,
        [
          [mapping, 5, 5],
          [mapping, 6, 10],
        ],
      ],
    );
  });
});

describe('bad input', () => {
  it('exits with 2 for a file that is no FMU', async () => {
    const cases = [
      [writeFile('a.fmu', 'hello'), /neither a zip archive nor a model description/],
      [writeFile('a.fmu', ''), /neither a zip archive/],
      [writeFile('a.fmu', readFileSync(testFmu('Ball')).subarray(0, 900)), /damaged or cut short/],
      [writeFile('a.fmu', '<html></html>'), /starts with <html>/],
      [await alteredFmu('Ball', (zip) => zip.remove('modelDescription.xml')), /has no modelDescription.xml/],
      [newFolder(), /the folder has no modelDescription.xml/],
      [join(newFolder(), 'none.fmu'), /does not exist/],
    ];
    for (const [file, message] of cases) {
      await Promise.all(
        [
          ['info', file],
          ['generate', file],
          ['run', writeMapping(file)],
        ].map((args) => assertFails(args, 2, message)),
      );
    }
  });

  it('exits with 2 for bad arguments', async () => {
    await assertFails([], 2, /Usage: fmublock/);
    await assertFails(['rnu'], 2, /Did you mean run\?/);
    await assertFails(['run', writeMapping('Ball'), '--stop', '1,5'], 2, /Give a number of seconds/);
    await assertFails(['run', writeMapping('Ball'), '--stop', '0'], 2, /--stop must be after the start time/);
    await assertFails(['run', testFmu('Ball')], 2, /not a mapping. 'fmublock generate'/);
    await assertFails(['generate', testFmu('Ball'), '--target', '4diac9'], 2, /4diac2, 4diac3/);
    await assertFails(['generate', testFmu('Ball'), '--name', '../x'], 2, /Try 'x'/);
    await assertFails(['report', newFolder()], 2, /no run folder/);
  });
});
