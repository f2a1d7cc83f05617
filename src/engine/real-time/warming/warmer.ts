import type { Chore } from '../../system-clock';

/** In seconds. The processor forgets code within a few milliseconds of sleep. */
const shortestPeriod = 0.001;
/** Inputs are expected for so many seconds after the last. */
const expectation = 1;
/** Plays fill the thread's share of a core up to this. */
const share = 0.09;
/** In processor seconds beyond that share. Each `perPeriod` of them puts the plays one more period apart. */
const debts = { perPeriod: 0.01, most: 0.3 };

export interface Timepieces {
  now(): number;
  /** The processor seconds that this thread has used. */
  used(): number;
}

/** Has the understudy play while inputs are likely, so that the next one finds its code in the processor's caches. */
export class Warmer implements Chore {
  next = Infinity;
  private until = -Infinity;
  private debt = 0;
  private lastTime = -Infinity;
  private lastUsed = 0;

  constructor(
    private readonly play: () => void,
    private readonly timepieces: Timepieces,
  ) {}

  /** An input has just been answered, or the run begins. */
  expectInputs(): void {
    const now = this.timepieces.now();
    this.until = now + expectation;
    // The input has warmed all that a play would.
    this.plan(now);
  }

  run(): void {
    this.play();
    const now = this.timepieces.now();
    const used = this.timepieces.used();
    const excess = used - this.lastUsed - share * (now - this.lastTime);
    this.debt = Math.max(0, Math.min(debts.most, this.debt + excess));
    this.lastTime = now;
    this.lastUsed = used;
    this.plan(now);
  }

  private plan(now: number): void {
    const next = now + shortestPeriod * (1 + this.debt / debts.perPeriod);
    this.next = next < this.until ? next : Infinity;
  }
}
