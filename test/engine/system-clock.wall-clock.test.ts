import assert from 'node:assert/strict';
import { SystemClock } from '../../src/engine/system-clock';
import { sleep } from '../support/assertions';

const systemClock = new SystemClock();

describe('the system clock', () => {
  it("is the system's monotonic clock", () => {
    const [before, now, after] = [process.hrtime.bigint(), systemClock.now(), process.hrtime.bigint()];
    assert.ok(Number(before) / 1e9 - 1e-4 <= now && now <= Number(after) / 1e9 + 1e-4);
  });

  it('never rings early', async () => {
    for (const [i, wait] of [0, 0.0002, 0.0011, 0.003, 0.0105, 0.003].entries()) {
      const due = systemClock.now() + wait;
      const rang = await new Promise<number>((resolve) =>
        systemClock.alarm(() => resolve(systemClock.now())).set(due, i % 2 === 0),
      );
      assert.ok(rang >= due);
    }
  });

  it('does a chore at its times while it waits, and never before', async () => {
    const early = [];
    const chore = {
      next: systemClock.now(),
      run() {
        early.push(systemClock.now() < chore.next);
        chore.next = early.length < 5 ? systemClock.now() + 0.002 : Infinity;
      },
    };
    const clock = new SystemClock({ cpu: 'balanced', chore });
    await new Promise<void>((resolve) => clock.alarm(resolve).set(clock.now() + 0.3));
    assert.deepEqual(early, Array(5).fill(false));
  });

  it('rings once, for the last time that it was set to, and not after a cancel', async () => {
    const rings = [];
    const cancelled = systemClock.alarm(() => rings.push('cancelled'));
    cancelled.set(systemClock.now(), true);
    cancelled.cancel();
    const due = systemClock.now() + 0.02;
    await new Promise<void>((resolve) => {
      const alarm = systemClock.alarm(() => resolve(void rings.push(systemClock.now() >= due)));
      alarm.set(systemClock.now(), true);
      alarm.set(due, true);
    });
    await sleep(10);
    assert.deepEqual(rings, [true]);
  });
});
