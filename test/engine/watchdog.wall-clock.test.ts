import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { newFolder } from '../support/files';

// The commands' tests meet only the watchdog of Linux on x64.
describe("the watchdog as a thread of Node's", () => {
  it('ends a process that hangs without its supervisor, and removes its folder', async () => {
    const scratch = newFolder();
    const hanging = `
      const workerData = { scratch: process.argv[2], supervisor: -1 };
      new (require('node:worker_threads').Worker)(process.argv[1], { workerData });
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20_000);
      process.exit();`;
    const child = spawn(process.execPath, ['-e', hanging, resolve('dist/watchdog.js'), scratch], { stdio: 'inherit' });
    assert.deepEqual(await once(child, 'exit'), [null, 'SIGKILL']);
    assert.equal(existsSync(scratch), false);
  });
});
