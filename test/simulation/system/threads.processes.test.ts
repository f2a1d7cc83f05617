import assert from 'node:assert/strict';
import { availableParallelism } from 'node:os';
import { cli } from '../../support/cli';
import { simulateHere } from '../../support/offline';
import { part, writeParts } from '../../support/ssp';

const stop = 300;
const hasThreads = process.platform === 'linux' && availableParallelism() > 1;
const recording = (...names: string[]) => names.flatMap((name) => ['--record', name]);

async function simulate(system, ...more: string[]) {
  const result = await cli('simulate', system, '--interface', 'cs', '--step', '1', '--stop', String(stop), ...more);
  const [names, ...rows] = result.stdout
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  const column = (name) => rows.map((row) => Number(row[names.indexOf(name)]));
  return { ...result, column, last: (name) => column(name).at(-1) };
}

describe('costly members of a system', () => {
  for (const fmu of ['Heavy1cs', 'Heavy', 'Heavy3']) {
    it(`step side by side, each with global variables of its own: ${fmu}`, async () => {
      const system = writeParts([part('a', {}, fmu), part('b', {}, fmu)], ['a.y -> b.u']);
      const { column, last } = await simulate(system, ...recording('a.y', 'b.y', 'a.moves', 'b.moves'));
      // a counts the steps, and b adds one more than that count in each.
      const times = column('time');
      assert.equal(times.length, stop + 1);
      assert.deepEqual(column('a.y'), times);
      assert.deepEqual(
        column('b.y'),
        times.map((time) => (time * (time + 1)) / 2),
      );
      assert.equal(last('a.moves') + last('b.moves') > 0, hasThreads);
    });
  }

  it('stay on one thread if they are cheap, or if their log is asked for', async () => {
    const pair = (toil) => writeParts([part('a', { toil }, 'Heavy'), part('b', { toil }, 'Heavy')]);
    const moves = recording('a.moves', 'b.moves');
    for (const { last } of [
      await simulate(pair(0), ...moves),
      await simulate(pair(500_000), ...moves, '--log-categories', 'all'),
    ])
      assert.deepEqual([last('a.moves'), last('b.moves')], [0, 0]);
  });

  it('keep their order if they share the state of the C library', async () => {
    const members = (toil) => [part('a', { toil }, 'Gambler'), part('b', { toil: 0 }, 'Gambler')];
    const alone = await simulate(writeParts(members(0)));
    const { column, last } = await simulate(
      writeParts([...members(500_000), part('c', {}, 'Heavy')]),
      ...recording('a.y', 'b.y', 'c.moves'),
    );
    assert.deepEqual([column('a.y'), column('b.y')], [alone.column('a.y'), alone.column('b.y')]);
    assert.equal(last('c.moves') > 0, hasThreads);
  });

  it('take a discarded step again in halves', async () => {
    const members = (toil) => ['a', 'b'].map((name) => part(name, { toil, discardsAt: 250 }, 'Heavy3'));
    const { column } = await simulate(writeParts(members(500_000), ['a.y -> b.u']));
    const expected = await simulateHere(writeParts(members(0), ['a.y -> b.u']), { interface: 'cs', stop, step: 1 });
    assert.deepEqual([column('a.y'), column('b.y')], [expected.time, expected['b.y']]);
  });

  it('log from any thread, and name the first of two that fail in one step', async () => {
    const values = { warnsAt: 245, failsAt: 250 };
    const { code, stderr, last } = await simulate(writeParts([part('a', values, 'Heavy'), part('b', values, 'Heavy')]));
    assert.equal(code, 1);
    assert.equal(last('time'), 250);
    for (const name of 'ab') assert.match(stderr, new RegExp(`${name}: .*It is 249 already`));
    assert.match(stderr, /model time 250 s.*a \(Heavy.fmu\) failed: fmi2DoStep returned Error.*Worn out at 250/);
  });
});
