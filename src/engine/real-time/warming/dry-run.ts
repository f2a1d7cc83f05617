import type { DirectSockets } from '../../../channels/transport';
import type { Executable } from '../../../fmi/archive/executable';
import type { Component } from '../../../mapping/resolve/component';
import { now } from '../../system-clock';
import { dryWire } from './dry-wire';
import { Understudy } from './understudy';

/** In seconds. A real input may have to wait for a play, so one that takes longer would do more harm than good. */
const longestPlay = 100e-6;
const audition = { plays: 300, seconds: 0.02 };

/** A periodic input waits for its period anyway. */
function gains({ sync, realTime, channels }: Component): boolean {
  const receives = channels.some(({ receive }) => receive.length > 0);
  return receives && sync.mode === 'predictive' && realTime.cpu !== 'low';
}

function quickestPlay(understudy: Understudy): number {
  let quickest = Infinity;
  for (let plays = 0; plays < audition.plays && (plays < 3 || plays * quickest < audition.seconds); plays++) {
    const start = now();
    understudy.play();
    quickest = Math.min(quickest, now() - start);
  }
  return quickest;
}

/** Gives a function that goes an input's way through the engine and the system. Undefined where that would not make answers quicker. */
export async function dryRun(
  component: Component,
  executable: Executable,
  sockets: DirectSockets,
): Promise<(() => void) | undefined> {
  if (!gains(component)) return undefined;
  try {
    const understudy = new Understudy(component, executable);
    if (quickestPlay(understudy) > longestPlay) return undefined;
    const passByte = await dryWire(sockets);
    return () => {
      understudy.play();
      passByte();
    };
  } catch {
    // That costs only speed. What is wrong with the model shows when the real one is loaded.
    return undefined;
  }
}
