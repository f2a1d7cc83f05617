import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { newFolder } from './files';

/** The processes whose environment has this folder as TMPDIR. */
export function processesUsing(temporary) {
  return readdirSync('/proc').filter((pid) => {
    try {
      return /^\d+$/.test(pid) && readFileSync(`/proc/${pid}/environ`, 'latin1').includes(`TMPDIR=${temporary}\0`);
    } catch {
      return false;
    }
  });
}

/** Starts the built command in a process group of its own. */
export function startCli(args, env = {}) {
  const temporary = newFolder();
  const child = spawn(process.execPath, [resolve('dist/cli.js'), ...args], {
    cwd: newFolder(),
    detached: true,
    env: { ...process.env, TMPDIR: temporary, ...env },
  });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  const timer = setTimeout(() => process.kill(-child.pid, 'SIGKILL'), 60_000);
  const closed = new Promise<number>((done) => child.on('close', done)).finally(() => clearTimeout(timer));
  return {
    child,
    output,
    temporary,
    /** Whatever the outcome, there is no stack trace, no process and no temporary file left. */
    async result() {
      const code = await closed;
      assert.doesNotMatch(output.stderr, /^\s+at |bug in fmublock/m);
      assert.deepEqual([readdirSync(temporary), processesUsing(temporary)], [[], []]);
      return { code, ...output };
    },
  };
}

export const cli = (...args) => startCli(args).result();

export async function assertFails(args, code, message) {
  const result = await cli(...args);
  assert.match(result.stderr, message);
  assert.equal(result.code, code);
}
