import assert from 'node:assert/strict';
import { pause } from '../../../src/base/files';
import { Hourglass } from '../../../src/engine/virtual-time/hourglass';

/** On a clock that the test moves, and with a glass that the test lets run out. */
function stand(hasThread = true) {
  const sand = new Int32Array(1);
  const clock = { time: 0, reads: 0 };
  const now = () => (clock.reads++, clock.time);
  return { sand, clock, hourglass: new Hourglass(now, { sand, turn: () => sand.fill(Number(hasThread)) }) };
}

describe('an hourglass', () => {
  it('spares the clock while it runs, and asks it as soon as it has run out', () => {
    const { sand, clock, hourglass } = stand();
    for (let i = 0; i < 50; i++) assert.equal(hourglass.hasReached(0.002), false);
    assert.equal(clock.reads, 1);
    clock.time = 1;
    sand.fill(0);
    assert.equal(hourglass.hasReached(0.002), true);
  });

  it('asks the clock for a moment that may come while it runs', () => {
    const { clock, hourglass } = stand();
    hourglass.hasReached(1);
    clock.time = 0.001;
    assert.equal(hourglass.hasReached(0.001), true);
  });

  it('notices the moment even if its thread never gets a core', () => {
    const { clock, hourglass } = stand();
    hourglass.hasReached(0.002);
    clock.time = 1;
    assert.ok(Array.from({ length: 100 }, () => hourglass.hasReached(0.002)).includes(true));
  });

  it('is the plain clock on a system without such a thread', () => {
    const { clock, hourglass } = stand(false);
    for (let i = 0; i < 5; i++) hourglass.hasReached(1);
    assert.equal(clock.reads, 5);
  });

  it('runs out while this thread is kept in one call, each time that it is turned', () => {
    let time = 0;
    const hourglass = new Hourglass(() => time);
    for (let round = 0; round < 3; round++) {
      assert.equal(hourglass.hasReached(time + 1), false);
      time += 1;
      let questions = 1;
      for (pause(0.01); !hourglass.hasReached(time); questions++) pause(0.1);
      assert.ok(questions < 50, 'it was the thread that told');
    }
  });
});
