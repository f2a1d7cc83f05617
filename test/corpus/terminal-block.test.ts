import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { assertClose } from '../support/assertions';
import { cli } from '../support/cli';
import { inCorpus } from './corpus';

describe('the timing files that FMITerminalBlock wrote', () => {
  for (const method of ['multistep', 'singlestep']) {
    it(`${method}: the report has each of its rows`, async () => {
      const file = inCorpus('terminal-block', `${method}-timing.csv`);
      const rows = readFileSync(file, 'utf8')
        .split('\n')
        .map((line) => line.split(';'));
      const delays = (stage) => rows.filter((row) => row[5] === stage).map((row) => row[6] - row[4]);
      const { events, delay } = JSON.parse((await cli('report', file, '--json')).stdout);
      assert.deepEqual([delay.end.count, events.outdated], [delays('2').length, delays('4').length]);
      const mean = (values) => values.reduce((a, b) => a + b) / values.length;
      // One file ends in the middle of an event.
      assertClose(
        [delay.begin.mean, delay.end.mean],
        [mean(delays('3').slice(0, delay.end.count)), mean(delays('2'))],
        1e-12,
      );
    });
  }
});
