/*
 * A run without real time asks after each call of its FMU whether a moment has come, since any call may have been slow.
 * Reading the clock takes longer than a call of a small FMU, though. So another thread keeps a glass that runs for a
 * short while, and as long as that runs, a later moment has not come.
 */
import { globalFunction } from '../../fmi/native/c-runtime';
import { hasCallTables } from '../../fmi/native/calls/call-table';
import { repeatOnThread } from '../../fmi/native/calls/call-thread';

/** In seconds. Waking the other thread adds about 0.1 ms. */
const runningTime = 0.0016;
/** The other thread may be kept waiting for a core, so the clock is still read at every so many questions. */
const mostGuesses = 100;

export interface Glass {
  /** Its only element is 1 while the glass runs. */
  sand: Int32Array;
  /** Sets that, and has it cleared after the running time. It does neither if this system has no such thread. */
  turn(): void;
}

/** Starts a thread, and returns what has it clear `sand` after the running time. Null if there can be none. */
function startClearer(sand: Int32Array): (() => unknown) | null {
  if (!hasCallTables) return null;
  const semaphore = new BigUint64Array(4);
  globalFunction('int sem_init(void *, int, uint32_t)')(semaphore, 0, 0);
  const post = globalFunction('int sem_post(void *)');
  const hasStarted = repeatOnThread(
    { name: 'sem_wait', args: [semaphore] },
    { name: 'usleep', args: [Math.round(1e6 * runningTime)] },
    { name: 'memset', args: [sand, 0, sand.byteLength] },
  );
  return hasStarted ? () => post(semaphore) : null;
}

/** Its thread starts at the first turn. */
function threadGlass(): Glass {
  const sand = new Int32Array(1);
  let clearLater: ReturnType<typeof startClearer> | undefined;
  return {
    sand,
    turn() {
      if (clearLater === undefined) clearLater = startClearer(sand);
      if (!clearLater) return;
      sand[0] = 1;
      clearLater();
    },
  };
}

export class Hourglass {
  private runsOutAt = Infinity;
  private guesses = 0;
  /** Its only element is 1 while the glass runs. */
  readonly sand: Int32Array;

  /** A process needs only one, which serves all of its jobs. */
  constructor(
    private readonly now: () => number,
    private readonly glass = threadGlass(),
  ) {
    this.sand = glass.sand;
  }

  /** Whether `now()` has reached `time`. It may notice that some tenths of a millisecond late. */
  hasReached(time: number): boolean {
    const isFarOff = this.sand[0] === 1 && time >= this.runsOutAt && ++this.guesses < mostGuesses;
    return !isFarOff && this.readClock(time);
  }

  private readClock(time: number): boolean {
    const now = this.now();
    this.guesses = 0;
    if (time >= now + runningTime && this.sand[0] === 0) {
      this.runsOutAt = now + runningTime;
      this.glass.turn();
    }
    return now >= time;
  }
}
