import { performance } from 'node:perf_hooks';
import type { Alarm, Clock } from '../base/clock';

/** A timer may come this late, so an exact alarm sets it this much early. */
const timerSlack = process.platform === 'win32' ? 0.002 : 0.0005;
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
export const now = (): number => performance.now() / 1000 + offset;

/** Work of under 0.1 ms, which is done at about its time unless an alarm is near. */
export interface Chore {
  /** Infinity while it is not wanted. */
  readonly next: number;
  run(): void;
}

/** How a clock waits. */
export interface Waiting {
  /** With `low`, no alarm is exact. With `high`, the clock never sleeps. */
  cpu: 'low' | 'balanced' | 'high';
  /** Sleeps for at most so many seconds, and no longer than until there is input. */
  nap?: (seconds: number) => void;
  /** Naps replace timers. Node's own timers may then be late by the longest nap. */
  napsAlways?: boolean;
  /** Work of under a millisecond, which is done now and then when no alarm is near. */
  tidy?: () => void;
  chore?: Chore;
}

const longestNap = 0.1;
const [turnsToTidy, roomToTidy] = [500, 0.003];
const roomForChore = 0.0005;
/** A core wakes slowly from a long sleep and quickly from a short one, so an exact alarm naps twice, and then turns. */
const napSlacks = [0.0005, 0.0001];

interface Entry {
  time: number;
  exact: boolean;
  ring: () => void;
}

/** Sleeps, and turns the event loop for the last moment, so that sockets are served throughout. */
export class SystemClock implements Clock {
  readonly now = now;
  private readonly entries: Entry[] = [];
  private timer: NodeJS.Timeout | undefined;
  private isTurning = false;
  /** Since it has tidied. It does so at its first chance, as a start leaves much garbage. */
  private turns = turnsToTidy;
  /** An immediate that is set while input is handled runs before the loop reads input again, so it takes two. */
  private owesTurn = false;

  constructor(private readonly waiting: Waiting = { cpu: 'balanced' }) {}

  spin(time: number): void {
    while (now() < time);
  }

  alarm(ring: () => void): Alarm {
    const entry = { time: Infinity, exact: false, ring };
    this.entries.push(entry);
    const set = (time: number, exact = false): void => {
      // Alarms that are due ring in the order in which they became so, or a busy one would starve the others.
      entry.time = Math.max(time, now());
      entry.exact = exact && this.waiting.cpu !== 'low';
      this.owesTurn = true;
      this.turnSoon();
    };
    return { set, cancel: () => set(Infinity) };
  }

  private readonly turnSoon = (): void => {
    if (this.isTurning) return;
    clearTimeout(this.timer);
    this.isTurning = true;
    setImmediate(this.turn);
  };

  private readonly turn = (): void => {
    const { entries, waiting } = this;
    let first = entries[0]!;
    let firstExact = Infinity;
    for (const entry of entries) {
      if (entry.time < first.time) first = entry;
      if (entry.exact) firstExact = Math.min(firstExact, entry.time);
    }
    this.isTurning = false;
    if (first.time === Infinity) return;
    if (++this.turns > turnsToTidy && first.time - now() > roomToTidy && waiting.tidy) {
      this.turns = 0;
      waiting.tidy();
      return this.turnSoon();
    }
    const waking = Math.min(first.time, this.doChore(first.time));
    const time = now();
    const left = Math.min(waking - time, longestTimer);
    const exact = firstExact - time;
    const sleep = Math.min(Math.ceil(1000 * left), Math.floor(1000 * (exact - timerSlack)));
    const sleeps = waiting.cpu !== 'high';
    if (sleep >= 1 && sleeps && !waiting.napsAlways) return void (this.timer = setTimeout(this.turnSoon, sleep));

    this.turnSoon();
    if (this.owesTurn) {
      this.owesTurn = false;
    } else if (first.time <= time) {
      first.time = Infinity;
      first.ring();
    } else {
      const slack = napSlacks.find((it) => exact > 1.5 * it);
      waiting.nap?.(sleeps && slack !== undefined ? Math.max(0, Math.min(left, exact - slack, longestNap)) : 0);
    }
  };

  /** Does the chore, if it is due and leaves room before the next `alarm`. Returns when to wake for it again. */
  private doChore(alarm: number): number {
    const { chore } = this.waiting;
    if (!chore || alarm - Math.max(chore.next, now()) < roomForChore) return Infinity;
    if (chore.next <= now()) chore.run();
    return chore.next;
  }
}
