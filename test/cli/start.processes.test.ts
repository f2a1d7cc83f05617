import assert from 'node:assert/strict';
import { readdirSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { assertFails, cli, startCli } from '../support/cli';
import { newFolder, testFmu, writeFile } from '../support/files';

const simulate = (env: NodeJS.ProcessEnv, ...flags: string[]) =>
  startCli(['simulate', testFmu('Ball'), ...flags], env).result();

describe("the command's start", () => {
  it('does the same without a cache, with one, and with one that is damaged or cannot be written', async () => {
    const plain = await simulate({ NODE_DISABLE_COMPILE_CACHE: '1' });
    assert.equal(plain.code, 0);
    const env = { XDG_CACHE_HOME: newFolder() };
    const folder = join(env.XDG_CACHE_HOME, 'fmublock');
    const entries = () => readdirSync(folder).map((name) => join(folder, name));
    const versions = () => entries().map((file) => statSync(file).mtimeMs);

    assert.deepEqual(await simulate(env), plain);
    const first = versions();
    assert.equal(first.length, 2);
    assert.deepEqual(await simulate(env), plain);
    assert.deepEqual(versions(), first, 'V8 took the code, so nothing was written again');

    for (const file of entries()) truncateSync(file, 50_000);
    assert.deepEqual(await simulate(env), plain);
    assert.ok(entries().every((file) => statSync(file).size > 50_000));
    assert.deepEqual(await simulate({ XDG_CACHE_HOME: writeFile('file', '') }), plain);
  });

  it('leaves nothing of an engine that it started in vain', async () => {
    await assertFails(['simulate', testFmu('Ball'), '--stop', 'never'], 2, /Give a number of seconds/);
    await assertFails(['simulate', testFmu('Ball'), testFmu('Ball')], 2, /Name one model/);
    assert.match((await cli('simulate', testFmu('Ball'), '--help')).stdout, /^Usage/);
  });
});
