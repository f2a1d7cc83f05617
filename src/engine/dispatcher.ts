import type { Alarm, Clock } from '../base/clock';
import { sameValue, type Value } from '../base/value';
import type { Assignment, Reader, Writer } from '../fmi/instance';
import type { Component } from '../mapping/component';
import { requireNumbers, type Model } from '../simulation/model';
import type { EventRecord, EventSource } from '../timing/event-record';
import type { EventMapping } from './event-mapping';
import { EventQueue } from './event-queue';
import type { Link } from './link';
import { PeriodicMapping } from './periodic-mapping';
import { PredictiveMapping } from './predictive-mapping';
import type { Recorder } from './protocol';
import type { Occasion } from './sampler';

interface Inlet {
  /** The channel's name. */
  name: string;
  write: Writer;
  /** Where the received variables stand among the component's. */
  slots: number[];
}

interface Input extends EventRecord {
  inlet: Inlet;
  values: Value[];
}

export interface DispatcherListener {
  /** The last event has been distributed. */
  finished(): void;
  guard(work: () => void): void;
}

/** How long the dispatcher works before it lets the sockets be read, in seconds. */
const slice = 100e-6;
/** The last part of the wait for an event is a spin. It must outlast the way there from the alarm, on cold caches. */
const spinTime = 60e-6;
/** More than the rounding between real time and model time. */
const rounding = 1e-9;

/** An input that takes effect within this time of its stamp is not late. */
const grace = 10e-6;

function createMapping({ sync, experiment }: Component, model: Model): EventMapping {
  const stop = experiment.stop ?? Infinity;
  return sync.mode === 'predictive'
    ? new PredictiveMapping(model, sync.horizon, stop)
    : new PeriodicMapping(model, sync.period, sync.early, stop);
}

/** Takes each event from the queue at its real time, through the model and out to the links. */
export class Dispatcher {
  /** The inputs that were applied after their time. */
  late = 0;
  private readonly mapping: EventMapping;
  private readonly queue = new EventQueue<EventRecord, Input>((prediction) => this.outdate(prediction));
  private readonly alarm: Alarm;
  private readonly read: Reader;
  private readonly inlets = new Map<Link, Inlet>();
  private readonly values: Value[] = [];
  private readonly valuesBefore: Value[] = [];
  private initial: { record: EventRecord; values: Value[] } | undefined;
  /** Inputs that came before the clock started. */
  private early: { inlet: Inlet; values: Value[]; arrival: number }[] = [];
  private origin = NaN;
  private isRunning = false;
  private nextId = 0;
  private predictionStart = NaN;
  private sliceEnd = 0;
  /** A step event shows only when its step is settled, so for a model that has them, that must be on time. */
  private hasStepEvents = false;

  constructor(
    private readonly component: Component,
    private readonly model: Model,
    private readonly links: readonly Link[],
    private readonly clock: Clock,
    private readonly recorder: Recorder,
    private readonly listener: DispatcherListener,
  ) {
    this.mapping = createMapping(component, model);
    const turn = (): void => this.turn();
    this.alarm = clock.alarm(() => listener.guard(turn));
    this.read = model.reader(component.variables);
    for (const link of links) {
      const { receive } = link.plan;
      const write = model.writer(receive.flatMap(({ variables }) => variables));
      this.inlets.set(link, { name: link.plan.name, write, slots: receive.flatMap(({ slots }) => slots) });
    }
    let sentSlots = [...new Set(links.flatMap(({ plan }) => plan.send.flatMap(({ slots }) => slots)))];
    if (links.length === 0) sentSlots = component.variables.map((_, slot) => slot);
    const discrete = sentSlots
      .map((slot) => component.variables[slot]!)
      .filter(({ variability }) => variability !== 'continuous');
    if (component.sync.mode === 'predictive')
      model.watch(
        links.flatMap(({ bands }) => bands),
        discrete,
      );
  }

  get unapplied(): number {
    return this.queue.inputCount + this.early.length;
  }

  /** The model time that the run has reached. */
  get time(): number {
    const { start, stop = Infinity } = this.component.experiment;
    return this.isRunning
      ? Math.max(start, Math.min(this.modelTime(this.now()), this.model.reach, stop))
      : this.model.time;
  }

  private now(): number {
    return this.clock.now() - this.origin;
  }

  private modelTime(real: number): number {
    return this.component.experiment.start + real * this.component.speed;
  }

  private realTime(time: number): number {
    return (time - this.component.experiment.start) / this.component.speed;
  }

  private record(source: EventSource, time: number, predicted: number, registered: number): EventRecord {
    const due = this.realTime(time);
    return {
      id: this.nextId++,
      source,
      channel: '',
      sent: '',
      time,
      due,
      predicted,
      registered,
      begin: NaN,
      end: NaN,
      outdated: NaN,
    };
  }

  /** Sends the initial outputs. The clock has not started, so they are due now. */
  announce(): void {
    const now = this.clock.now();
    this.read(this.values);
    const sent = this.publish('all');
    const record = {
      ...this.record('start', this.model.time, NaN, now),
      sent,
      due: now,
      begin: now,
      end: this.clock.now(),
    };
    this.initial = { record, values: [...this.values] };
  }

  /** Starts the clock. */
  start(): void {
    const { record, values } = this.initial!;
    this.origin = this.clock.now();
    this.recorder.notice({ kind: 'started', clockOrigin: this.origin });
    for (const key of ['due', 'registered', 'begin', 'end'] as const) record[key] -= this.origin;
    this.recorder.event(record, values);
    for (const { inlet, values, arrival } of this.early.splice(0))
      this.enqueue(inlet, values, 0, arrival - this.origin);
    if (this.model.terminated) return this.listener.finished();
    this.isRunning = true;
    this.turn();
  }

  halt(): void {
    this.isRunning = false;
    this.alarm.cancel();
  }

  /** Takes the inputs that arrived on a link at `arrival`, which is the clock's time. */
  receive(link: Link, inputs: Value[][], arrival: number): void {
    this.admit(this.inlets.get(link)!, inputs, arrival);
  }

  /** Takes a value that the user set, as an input on the channel `by hand`. */
  set({ variable, value }: Assignment, arrival: number): void {
    this.admit({ name: 'by hand', write: this.model.writer([variable]), slots: [] }, [[value]], arrival);
  }

  private admit(inlet: Inlet, inputs: Value[][], arrival: number): void {
    const real = arrival - this.origin;
    for (const values of inputs) {
      if (Number.isNaN(real)) this.early.push({ inlet, values, arrival });
      else if (this.isRunning) this.enqueue(inlet, values, real, real);
    }
    if (this.isRunning) this.turn();
  }

  private enqueue(inlet: Inlet, values: Value[], stamp: number, registered: number): void {
    const input = this.record('input', this.mapping.effectTime(this.modelTime(stamp)), NaN, registered) as Input;
    input.channel = inlet.name;
    input.inlet = inlet;
    input.values = values;
    this.queue.addInput(input);
  }

  private readonly pause = (): boolean => {
    const input = this.queue.firstInput;
    return (input !== undefined && this.mapping.isReadyFor(input.time)) || this.now() >= this.sliceEnd;
  };

  private turn(): void {
    this.sliceEnd = this.now() + slice;
    while (this.isRunning && this.work()) {
      if (this.now() >= this.sliceEnd) return this.resumeSoon();
    }
  }

  private resumeSoon(): void {
    if (this.isRunning) this.alarm.set(-Infinity);
  }

  /** Does the next piece of work. Returns false if there is none before the alarm, which it has then set. */
  private work(): boolean {
    const { queue, mapping } = this;
    const { prediction, firstInput: input } = queue;
    const now = this.now();
    const isDue = prediction !== undefined && prediction.due <= now + spinTime;
    if (!mapping.settle(isDue ? prediction.time : Math.min(this.modelTime(now), input?.time ?? Infinity))) {
      queue.withdraw();
    } else if (isDue) {
      this.distributePrediction(prediction);
    } else if (prediction) {
      return this.sleep(prediction.due);
    } else if (input && mapping.isReadyFor(input.time)) {
      this.distributeInput(input);
    } else {
      return this.predict(now);
    }
    return true;
  }

  private sleep(due: number): false {
    const checkpoint = this.realTime(this.mapping.checkpoint) + rounding;
    // An inexact alarm for the checkpoint could ring after the event is due.
    const isExact = this.hasStepEvents || checkpoint > due - 0.003;
    this.alarm.set(this.origin + Math.min(due - spinTime + rounding, checkpoint), isExact);
    return false;
  }

  private predict(now: number): boolean {
    if (Number.isNaN(this.predictionStart)) this.predictionStart = now;
    const event = this.mapping.predict(this.pause);
    if (event === 'paused') return true;
    if (event === 'blocked')
      return this.realTime(this.mapping.checkpoint) + rounding <= this.now() || this.pause() || this.sleep(Infinity);
    this.hasStepEvents ||= event.source === 'step-event';
    this.queue.addPrediction(this.record(event.source, event.time, this.predictionStart, this.now()));
    this.predictionStart = NaN;
    return true;
  }

  private outdate(prediction: EventRecord): void {
    prediction.outdated = this.now();
    this.recorder.event(prediction);
  }

  private distributePrediction(event: EventRecord): void {
    const { queue, mapping, model, recorder } = this;
    queue.take();
    this.clock.spin(this.origin + event.due + rounding);
    event.begin = this.now();
    mapping.execute(event);
    while (mapping.gathersInputs && !model.terminated && queue.firstInput && queue.firstInput.time <= event.time) {
      const input = queue.take() as Input;
      input.begin = this.now();
      input.inlet.write(input.values);
      this.read(this.values);
      input.end = this.now();
      recorder.event(input, this.values);
    }
    this.read(this.values);
    const isLast = event.source === 'stop' || model.terminated;
    event.sent = this.publish(isLast ? 'all' : 'event');
    this.conclude(event, isLast);
  }

  private distributeInput(input: Input): void {
    const { model, values, valuesBefore } = this;
    input.begin = this.now();
    this.predictionStart = NaN;
    const hadEvent = this.mapping.goTo(input.time);
    if (model.terminated) {
      this.read(values);
      const sent = this.publish('all');
      return this.conclude({ ...this.record('stop', model.time, NaN, input.begin), sent, begin: input.begin }, true);
    }
    this.queue.take();
    if (this.realTime(model.time) > input.due + grace) this.late++;
    input.time = model.time;

    this.read(valuesBefore);
    input.inlet.write(input.values);
    this.read(values);
    // An input that repeats itself changes no continuous output. If one differs, that is noise, which must not start an endless exchange.
    const { slots } = input.inlet;
    const isNew = slots.length === 0 || slots.some((slot) => !sameValue(values[slot], valuesBefore[slot]));
    const { terminated } = this.model;
    input.sent = this.publish(terminated ? 'all' : hadEvent ? 'event' : isNew ? valuesBefore : values);
    this.conclude(input, terminated);
  }

  /** Returns the record's `sent`. */
  private publish(occasion: Occasion): string {
    requireNumbers(this.component.variables, this.values);
    let sent = '';
    for (let i = 0; i < this.links.length; i++)
      if (this.links[i]!.publish(this.values, occasion)) sent += `${sent && ' '}${i + 1}`;
    return sent;
  }

  private conclude(event: EventRecord, isLast: boolean): void {
    event.end = this.now();
    this.recorder.event(event, this.values);
    this.recorder.flush();
    if (!isLast) return;
    this.halt();
    this.listener.finished();
  }
}
