import { Failure } from '../base/failure';
import { sameInstant } from '../base/instant';
import type { EventMode } from '../fmi/instance';

const maxIterations = 1000;
const chatterEvents = 10_000;
const chatterSpan = 1e-5;

/** Iterates the event at `time` until it is over, and leaves event mode unless the model wants to end. */
export function runEvent(events: EventMode, time: number): { terminate: boolean; nextEventTime: number } {
  for (let i = 0; i < maxIterations; i++) {
    const { again, terminate, nextEventTime = Infinity } = events.update();
    if (again && !terminate) continue;
    if (!terminate) events.leave();
    // Some FMUs leave a past event time standing.
    return { terminate, nextEventTime: nextEventTime >= time ? nextEventTime : Infinity };
  }
  throw new Failure(`The model chatters: one event has not settled after ${maxIterations} iterations.`);
}

/** Whether solving towards `limit` ends at a time event. One that only rounding puts after the limit counts too. */
export function meetsEvent(eventTime: number, limit: number, stopTime: number): boolean {
  return eventTime <= limit || (sameInstant(eventTime, limit) && eventTime <= stopTime);
}

/** Fails a model whose events follow each other so closely that time no longer advances. */
export class ChatterGuard {
  private since = -Infinity;
  private count = 0;

  note(time: number): void {
    if (time - this.since > chatterSpan) {
      this.since = time;
      this.count = 0;
    }
    if (++this.count >= chatterEvents) {
      throw new Failure(
        `The model chatters: ${chatterEvents} events without time advancing. Give its switches a hysteresis.`,
      );
    }
  }
}
