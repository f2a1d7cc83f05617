import type { Alarm, Clock } from '../../../base/clock';
import { Asn1Channel } from '../../../channels/asn1/asn1-channel';
import { emptyTag } from '../../../channels/asn1/tags';
import type { Transport, TransportListener } from '../../../channels/transport';
import type { Executable } from '../../../fmi/archive/executable';
import type { ChannelPlan, Component } from '../../../mapping/resolve/component';
import type { Recorder } from '../../../records/journal/notices';
import { Engine } from '../engine';
import { anyInput, cast, castChannels, castPlan } from './cast';

const nothing = (): void => undefined;
const nowhere: Recorder = { event: nothing, row: nothing, notice: nothing, flush: nothing };
const acknowledgement = Buffer.of(emptyTag);
/** In seconds of its own clock. */
const [betweenInputs, betweenEvents] = [0.01, 1];

/** Its alarms never ring, since each input has the engine do what is due. Each look moves it, so that a slice of work ends. */
class DryClock implements Clock {
  time = 0;
  readonly now = (): number => (this.time += 1e-6);

  spin(time: number): void {
    this.time = Math.max(this.time, time);
  }

  alarm(): Alarm {
    return { set: nothing, cancel: nothing };
  }
}

/** A controller in memory. */
class DryPeer implements Transport {
  readonly datagrams = false;
  readonly full = false;
  readonly problem = undefined;
  /** How many messages it has got. */
  heard = 0;
  private acknowledged = 0;
  private isHeld = false;
  private listener!: TransportListener;
  /** They take turns, since an input that repeats itself takes a shorter way. */
  private readonly inputs: Buffer[];

  constructor(private readonly plan: ChannelPlan) {
    this.inputs = plan.receive.length > 0 ? [anyInput(plan), anyInput(plan)] : [];
  }

  open(listener: TransportListener): void {
    this.listener = listener;
  }

  connect(): void {
    this.listener.connected();
  }

  write(): void {
    this.heard++;
  }

  hold(isHeld: boolean): void {
    this.isHeld = isHeld;
  }

  speak(turn: number): void {
    const { plan, listener, inputs } = this;
    if (plan.acknowledged && plan.send.length > 0)
      for (; this.acknowledged < this.heard; this.acknowledged++) listener.data(acknowledgement);
    if (inputs.length > 0 && !this.isHeld) listener.data(inputs[turn % 2]!);
  }

  close(): void {
    this.inputs.length = 0;
  }
}

/**
 * A second engine, which runs the real one's code from the bytes of an input to those of its answer. It shares no
 * object, FMU, socket or journal with the real one, so it cannot change a value.
 */
export class Understudy {
  private readonly clock = new DryClock();
  private readonly peers: DryPeer[] = [];
  private turns = 0;

  constructor(real: Component, executable: Executable) {
    // A stand-in's discrete outputs never change, and it must answer all the same.
    const channels = castChannels(real).map((plan) => ({ ...castPlan(plan, 0), when: 'event-or-input' as const }));
    const { component, model } = cast(real, executable, channels, betweenEvents);
    const createChannel = (plan: ChannelPlan): Asn1Channel => {
      const peer = new DryPeer(plan);
      this.peers.push(peer);
      return new Asn1Channel(plan, peer);
    };
    new Engine(component, model, { clock: this.clock, createChannel, recorder: nowhere, ended: nothing }).run();
    for (const peer of this.peers) peer.connect();
  }

  /** How many messages it has sent. */
  get answers(): number {
    return this.peers.reduce((sum, { heard }) => sum + heard, 0);
  }

  /** Takes an input on each channel, and answers it. */
  play(): void {
    this.turns++;
    for (const peer of this.peers) {
      this.clock.time += betweenInputs;
      peer.speak(this.turns);
    }
  }
}
