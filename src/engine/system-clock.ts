import { performance } from 'node:perf_hooks';
import type { Alarm, Clock } from '../base/clock';

/** A timer may come this late, so an exact alarm sets it this much early. */
const timerSlack = 0.0005;
const longestTimer = 3600;

/** The system's monotonic time at which `performance.now`, which is cheaper to read, was 0. */
function measureOffset(): number {
  let offset = Infinity;
  for (let i = 0; i < 100; i++) {
    const before = performance.now() / 1000;
    offset = Math.min(offset, Number(process.hrtime.bigint()) / 1e9 - before);
  }
  return offset;
}

const offset = measureOffset();
const now = (): number => performance.now() / 1000 + offset;

/** Sleeps on a timer, then turns the event loop, so that sockets are served throughout. */
class TunedAlarm implements Alarm {
  private time = Infinity;
  private exact = false;
  private timer: NodeJS.Timeout | undefined;
  private isTurning = false;
  /** An immediate that is set while input is handled runs before the loop reads input again, so it takes two. */
  private turnsLeft = 0;

  constructor(private readonly ring: () => void) {}

  set(time: number, exact = false): void {
    this.cancel();
    this.time = time;
    this.exact = exact;
    this.turnsLeft = 1;
    this.wait();
  }

  cancel(): void {
    this.time = Infinity;
    clearTimeout(this.timer);
    this.timer = undefined;
  }

  private wait(): void {
    if (this.time === Infinity) return;
    const left = Math.min(this.time - now(), longestTimer) * 1000;
    const sleep = this.exact ? Math.floor(left - timerSlack * 1000) : Math.ceil(left);
    if (sleep >= 1) {
      this.timer = setTimeout(this.wake, sleep);
    } else if (!this.isTurning) {
      this.isTurning = true;
      setImmediate(this.turn);
    }
  }

  private readonly wake = (): void => {
    this.timer = undefined;
    this.turnsLeft = 0;
    this.wait();
  };

  private readonly turn = (): void => {
    this.isTurning = false;
    if (this.timer) return;
    if (this.turnsLeft-- > 0 || now() < this.time) return this.wait();
    this.time = Infinity;
    this.ring();
  };
}

function spin(time: number): void {
  while (now() < time);
}

export const systemClock: Clock = { now, spin, alarm: (ring) => new TunedAlarm(ring) };
