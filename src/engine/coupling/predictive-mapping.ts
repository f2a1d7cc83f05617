import { gridPoint, sameInstant } from '../../base/instant';
import type { Model } from '../../simulation/model';
import type { Pause } from '../../solver/stepper';
import type { EventMapping, Predicted } from './event-mapping';

/** Solves ahead to the next event, and takes the model back when an input comes first. */
export class PredictiveMapping implements EventMapping {
  readonly gathersInputs = false;
  /** Horizons count from the model's last own event. Where an input `restarts` them too, a stream of inputs holds back the outputs. */
  private anchor: number;
  private horizons = 1;

  constructor(
    private readonly model: Model,
    private readonly horizon: number,
    private readonly stopTime: number,
    private readonly restarts = false,
  ) {
    this.anchor = model.time;
  }

  get checkpoint(): number {
    return this.model.checkpoint;
  }

  private get limit(): number {
    const end = gridPoint(this.anchor, this.horizons, this.horizon);
    return end > this.stopTime || sameInstant(end, this.stopTime) ? this.stopTime : end;
  }

  effectTime(stamp: number): number {
    return stamp;
  }

  predict(pause: Pause): Predicted | 'paused' | 'blocked' {
    const stop = this.model.advance(this.limit, pause);
    if (typeof stop === 'string') return stop;
    const { time, cause } = stop;
    return { time, source: time >= this.stopTime ? 'stop' : cause === 'limit' ? 'horizon' : cause };
  }

  settle(time: number): boolean {
    return this.model.settle(time);
  }

  execute({ time, source }: Predicted): void {
    this.model.commit();
    this.model.react();
    if (source === 'horizon') this.horizons++;
    else this.countFrom(time);
  }

  private countFrom(time: number): void {
    this.anchor = time;
    this.horizons = 1;
  }

  isReadyFor(time: number): boolean {
    return time < this.model.reach || time <= this.model.time;
  }

  goTo(time: number): boolean {
    this.model.rewind(Math.max(time, this.model.time));
    if (this.restarts) this.countFrom(this.model.reach);
    const hasEvent = this.model.commit();
    this.model.react();
    return hasEvent;
  }
}
