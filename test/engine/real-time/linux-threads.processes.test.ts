import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { availableParallelism } from 'node:os';

describe("the engine's helper threads", () => {
  it('get half of the cores and keep their priority, even a lowered one, and the main thread is left alone', () => {
    const script = `
      const { readFileSync } = require('node:fs');
      const { confine, helperThreads } = require('./src/engine/real-time/linux-threads');
      const helpers = helperThreads();
      confine(helpers);
      const stateOf = (id) => {
        const fields = readFileSync('/proc/self/task/' + id + '/stat', 'utf8').split(') ')[1].split(' ');
        const mask = /Cpus_allowed:(.*)/.exec(readFileSync('/proc/self/task/' + id + '/status', 'utf8'))[1];
        const cores = BigInt('0x' + mask.replace(/\\W/g, '')).toString(2).replaceAll('0', '').length;
        return { nice: Number(fields[16]), policy: Number(fields[38]), cores };
      };
      console.log(JSON.stringify([process.pid, ...helpers].map(stateOf)));`;
    const printed = execFileSync('nice', [process.execPath, '--require', 'tsx/cjs', '-e', script], {
      encoding: 'utf8',
    });
    const [main, ...helpers] = JSON.parse(printed);
    assert.equal(main.policy, 0);
    assert.ok(main.cores >= availableParallelism() && helpers.length > 0);
    for (const helper of helpers)
      assert.deepEqual(helper, { nice: main.nice, policy: 3, cores: Math.ceil(main.cores / 2) });
  });
});
