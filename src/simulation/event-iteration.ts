import { Failure } from '../base/failure';
import type { DiscreteUpdate, ModelExchange } from '../fmi/instance';

const maxIterations = 1000;
const chatterEvents = 10_000;
const chatterSpan = 1e-5;

/** Updates the discrete states until the event is over or the model wants to end. */
export function iterateEvent(fmu: Pick<ModelExchange, 'update'>): DiscreteUpdate {
  for (let i = 0; i < maxIterations; i++) {
    const update = fmu.update();
    if (!update.again || update.terminate) return update;
  }
  throw new Failure(`The model chatters: one event has not settled after ${maxIterations} iterations.`);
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
