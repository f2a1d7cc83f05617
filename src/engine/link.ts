import type { Alarm, Clock } from '../base/clock';
import { Failure } from '../base/failure';
import { addNew } from '../base/sets';
import type { Value } from '../base/value';
import type { Channel, Received } from '../channels/channel';
import { formatDataType } from '../iec61499/data-type';
import { formatAddress } from '../mapping/address';
import { isConfirmed, type ChannelPlan, type Signal } from '../mapping/component';
import { toModel, Unconvertible } from '../mapping/conversion';
import type { Band } from '../simulation/model';
import type { ChannelCounts } from '../timing/summary';
import { Outbox, type Message } from './outbox';
import { Sampler, type Occasion } from './sampler';

export interface LinkListener {
  /** Each input holds the values of the received variables, in order. */
  received(inputs: Received[]): void;
  /** The link may have become idle. */
  changed(): void;
  warn(message: string): void;
  /** Runs work that a channel or an alarm started, and ends the run if it throws. */
  guard(work: () => void): void;
}

export class LinkFailure extends Failure {}

const stalledAdvice = "It answered before. See if it still runs, and if FORTE's log says that it dropped an event.";

/** Messages that wait only for the gap merge once they would wait longer than this, in seconds. */
const longestGapWait = 0.05;

/** A channel as the engine sees it: model values in and out, a queue for a slow peer, and counts of all that happens. */
export class Link {
  readonly counts: ChannelCounts;
  private readonly sampler: Sampler;
  private readonly outbox: Outbox;
  private readonly converters: ReturnType<typeof toModel>[];
  private readonly gapAlarm: Alarm;
  private readonly warned = new Set<string>();
  private readonly isConfirmed: boolean;
  private isHeld = false;
  private inFlight: Message | undefined;
  private lastSend = -Infinity;
  /** Since when the peer has kept us waiting. */
  private waitingSince: number | undefined;
  private hasWorked = false;
  private isGivenUp = false;
  private lastFault: string | undefined;

  constructor(
    readonly plan: ChannelPlan,
    private readonly channel: Channel,
    private readonly clock: Clock,
    private readonly listener: LinkListener,
  ) {
    this.counts = {
      name: plan.name,
      sent: 0,
      received: 0,
      merged: 0,
      lost: 0,
      saturated: 0,
      rejected: 0,
      reconnects: 0,
    };
    this.sampler = new Sampler(plan.send, (signal) => this.saturate(signal), plan.when);
    this.isConfirmed = isConfirmed(plan);
    this.outbox = new Outbox(
      plan.send.reduce((sum, { type }) => sum + (type.length ?? 1), 0),
      this.counts,
    );
    this.converters = plan.receive.map((signal) => toModel(signal, () => this.saturate(signal)));
    this.gapAlarm = clock.alarm(() => listener.guard(() => this.resume()));
  }

  get bands(): Band[] {
    return this.sampler.bands;
  }

  get isConnected(): boolean {
    return this.channel.waitingFor !== 'connection';
  }

  /** All that was published has gone out and, where answers are due, been answered. */
  get isIdle(): boolean {
    return this.channel.waitingFor === undefined && this.outbox.length === 0;
  }

  /** Waiting any longer would get no further message to the peer. */
  get isDrained(): boolean {
    return this.isIdle || !this.isConnected || this.isGivenUp || this.plan.send.length === 0;
  }

  open(): void {
    const { listener } = this;
    this.waitingSince = this.clock.now();
    this.channel.open({
      connected: () => listener.guard(() => this.greet()),
      disconnected: () => listener.guard(() => this.lose()),
      changed: () => listener.guard(() => this.resume()),
      received: (messages) => listener.guard(() => this.receive(messages)),
      rejected: (reason) => listener.guard(() => this.reject(reason)),
      failed: (failure) =>
        listener.guard(() => {
          throw new LinkFailure(this.about(failure.message));
        }),
    });
  }

  /** Queues a message for the next `pump`, if there is something to send. Returns whether there was. */
  offer(values: readonly Value[], occasion: Occasion): boolean {
    const message = this.sampler.sample(values, occasion);
    if (!message) return false;
    const { outbox, plan } = this;
    const { waitingFor } = this.channel;
    const lost = this.counts.lost;
    outbox.add(message, plan.merge && (waitingFor !== undefined || outbox.length * plan.gap > longestGapWait));
    if (this.counts.lost > lost)
      this.warnOnce('overflow', 'The peer is too slow, the queue is full, and changes are being lost.');
    if (waitingFor === 'connection') outbox.collapse();
    else if (outbox.length === 1) this.channel.prepare?.(message.values);
    return true;
  }

  /** Stops taking the peer's messages, or goes on. */
  hold(isHeld: boolean): void {
    if (isHeld === this.isHeld) return;
    this.channel.hold((this.isHeld = isHeld));
    if (isHeld)
      this.warnOnce('flood', 'The peer sends faster than the model takes its inputs, so they take effect late.');
  }

  pump(): void {
    const { outbox, channel, plan, clock } = this;
    while (outbox.length > 0 && channel.waitingFor === undefined) {
      const now = clock.now();
      const free = this.isConfirmed ? now : this.lastSend + plan.gap;
      if (now < free) return this.gapAlarm.set(free, true);
      this.lastSend = now;
      this.inFlight = outbox.take()!;
      channel.send(this.inFlight.values);
      this.counts.sent++;
    }
  }

  private resume(): void {
    if (this.channel.waitingFor === undefined) this.noteProgress();
    this.pump();
    this.listener.changed();
  }

  private timeAnswer(): void {
    const now = this.clock.now();
    const answers = (this.counts.answers ??= { count: 0, total: 0, max: 0, maxAt: now });
    const wait = now - this.lastSend;
    answers.count++;
    answers.total += wait;
    if (wait > answers.max) [answers.max, answers.maxAt] = [wait, now];
  }

  private noteProgress(): void {
    // FORTE may not read a new socket for a second, so the first answer says nothing of its speed.
    if (this.inFlight && this.plan.acknowledged && this.counts.sent > 1) this.timeAnswer();
    this.waitingSince = this.inFlight = this.lastFault = undefined;
    this.hasWorked = true;
  }

  private greet(): void {
    const { outbox, sampler, plan } = this;
    if (this.hasWorked) this.counts.reconnects++;
    if (!plan.acknowledged) this.noteProgress();
    if (sampler.current.length > 0) {
      // The one message that waits is older than the current values at most in what did not count as a change.
      outbox.collapse();
      outbox.take();
      outbox.add(sampler.repeat(), false);
      this.pump();
    }
    this.listener.changed();
  }

  private lose(): void {
    const isUnanswered = this.isConfirmed && this.inFlight !== undefined;
    this.outbox.collapse(isUnanswered ? this.inFlight : undefined);
    this.inFlight = undefined;
    if (isUnanswered && this.plan.acknowledged)
      this.lastFault =
        "It closed the connection without answering: check its pins' types, and that no other client is connected.";
    if (this.hasWorked)
      this.warnOnce('closed', 'The peer closed the connection. It gets the current values when it is back.');
    this.listener.changed();
  }

  private receive(messages: Received[]): void {
    const inputs: Received[] = [];
    for (const message of messages) {
      const values: Value[] = [];
      let i = 0;
      try {
        for (; i < this.converters.length; i++) {
          if (message[i] === undefined) values.length += this.plan.receive[i]!.variables.length;
          else this.converters[i]!(message[i]!, values);
        }
        inputs.push(values);
      } catch (error) {
        if (!(error instanceof Unconvertible)) throw error;
        this.reject(`on pin ${this.plan.receive[i]!.pin}, ${error.message}`);
      }
    }
    if (this.channel.waitingFor === undefined) this.noteProgress();
    this.counts.received += inputs.length;
    this.listener.received(inputs);
  }

  private reject(reason: string): void {
    this.counts.rejected++;
    this.lastFault = `Its last message was rejected: ${reason}.`;
    this.warnOnce(reason, `A message was rejected: ${reason}.`);
  }

  private saturate({ name, type }: Signal): void {
    this.counts.saturated++;
    this.warnOnce(name, `A value of '${name}' (${formatDataType(type)}) was out of range, and was saturated.`);
  }

  private about(message: string): string {
    return `Channel '${this.plan.name}': ${message}`;
  }

  private warnOnce(key: string, message: string): void {
    if (this.warned.size < 20 && addNew(this.warned, key)) this.listener.warn(this.about(message));
  }

  /** Throws if the peer has kept us waiting for `timeout` seconds. It must be called regularly. */
  checkPeer(timeout: number): void {
    const { waitingFor, problem } = this.channel;
    if (waitingFor === undefined) return this.noteProgress();
    if (this.hasWorked && waitingFor !== 'connection' && this.waited() >= 1) {
      this.warnOnce('stalled', 'The peer has taken no message for a second. Changes are queued.');
    }
    if (this.waited() < timeout) return;

    const address = formatAddress(this.plan.address);
    const peer = this.plan.mqtt ? 'The broker' : 'The controller';
    const what = {
      connection: `No connection ${this.plan.role === 'connect' ? 'to' : 'on'} ${address} within ${timeout} s: ${problem ?? 'the peer is silent'}.`,
      answer: `${peer} at ${address} has not answered within ${timeout} s.`,
      room: `${peer} at ${address} has read nothing for ${timeout} s.`,
    }[waitingFor];
    const advice = !this.plan.protocol.startsWith('asn1')
      ? "Check that it runs, or raise 'timeouts.connect'."
      : {
          connection: "Start the controller and send INIT to its block, or raise 'timeouts.connect'.",
          answer: `An acknowledged channel needs ${this.plan.send.length > 0 ? 'the empty message 05' : "the peer's values"} in answer, as a generated wrapper gives it.`,
          room: 'Check that it still runs.',
        }[waitingFor];
    const stalled = waitingFor === 'answer' && this.hasWorked && this.plan.acknowledged ? stalledAdvice : undefined;
    throw new LinkFailure(this.about(`${what} ${this.lastFault ?? stalled ?? advice}`));
  }

  /** The same once the model is done. Only a missing answer is then a failure; what a peer does not read is lost. */
  checkLastMessages(timeout: number): void {
    if (this.channel.waitingFor === 'room') this.isGivenUp = this.waited() >= timeout;
    else if (!this.isDrained) this.checkPeer(timeout);
  }

  private waited(): number {
    const now = this.clock.now();
    return now - (this.waitingSince ??= now);
  }

  /** With `report`, what never reached the peer is counted and told. */
  close(report: boolean): void {
    this.gapAlarm.cancel();
    this.channel.close();
    if (!report) return;
    this.outbox.abandon();
    const { lost } = this.counts;
    if (lost > 0)
      this.listener.warn(this.about(`${lost === 1 ? 'One message' : `${lost} messages`} did not reach the peer.`));
  }
}
