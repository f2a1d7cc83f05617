import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { hostPlatforms, libraryExtension } from '../../src/fmi/archive/host';
import { assertFails } from '../support/cli';
import { alteredFmu, writeMapping } from '../support/files';

describe('fmublock run', () => {
  it('refuses an unknown variable before it makes a run folder', async () => {
    const mapping = writeMapping('Strict', {
      channels: [{ connect: '127.0.0.1:1', acknowledged: true, send: [{ variable: 'tick' }] }],
    });
    await assertFails(
      ['run', mapping],
      1,
      /Plant.fmublock.json:10:23: error: 'tick' is not a variable of Strict.fmu. Did you mean 'ticks'/,
    );
    assert.deepEqual(readdirSync(dirname(mapping)), ['Plant.fmublock.json']);
  });

  it('says which binaries an FMU has, if none fits or loads', async () => {
    const foreign = await alteredFmu('Ball', (zip) =>
      zip.remove('binaries').remove('sources').file('binaries/win32/Ball.dll', '').file('binaries/sparc/Ball.so', ''),
    );
    await assertFails(
      ['run', writeMapping(foreign)],
      2,
      /Ball.fmu has no binary for \w+; it has sparc and win32. Export it for/,
    );
    await assertFails(['check', writeMapping(foreign)], 0, /warning: Ball.fmu has no binary/);
    const broken = await alteredFmu('Ball', (zip) =>
      zip.file(`binaries/${hostPlatforms(2)[0]}/Ball${libraryExtension}`, 'not a library'),
    );
    await assertFails(['run', writeMapping(broken)], 2, /Cannot load the binary of Ball.fmu/);
  });
});
