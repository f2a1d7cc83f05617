import type { Alarm, Clock } from '../../base/clock';
import { Failure } from '../../base/failure';
import type { Channel } from '../../channels/channel';
import { FmuError, type Assignment } from '../../fmi/instance';
import type { ChannelPlan, Component } from '../../mapping/resolve/component';
import { failureAt, selfEnded, type Ending, type Recorder, type Status } from '../../records/journal/notices';
import type { Model } from '../../simulation/model';
import type { Asked, Job } from '../protocol';
import { Dispatcher } from './dispatcher';
import type { RealTimeTest } from './real-time-test';
import { createLinks, type LinksListener } from '../coupling/links/create-links';
import { LinkFailure, longestLastMoment, type Link } from '../coupling/links/link';

export interface Surroundings {
  clock: Clock;
  createChannel(plan: ChannelPlan): Channel;
  recorder: Recorder;
  /** The controller starts only when the channels are open, so nothing is sent before `release`. */
  isHeld?: boolean;
  test?: RealTimeTest;
  /** Called when the clock has started, and after inputs have been taken. */
  expectInputs?: () => void;
  /** Called once, when the channels are closed and the last notice is recorded. */
  ended(): void;
}

// In real seconds.
const statusIntervals = { busy: 0.1, quiet: 0.25 };
const finishingTimeout = 5;
const stoppingTime = 0.5;
/** FORTE loses a message if the connection closes right behind it. */
const lingerTime = 0.05;
/** What is left of a flood is read and counted until nothing has come for `quiet`, or for `most`. */
const ebbTimes = { quiet: 0.05, most: 1.5 };
/** A peer that leaves this shortly before the end has ended with the run. Two sides that are stopped by hand take longer. */
const lastMoments = { completed: longestLastMoment, stopped: 1 };
/** The last moment of a short run is at most this share of it. */
const lastShare = 0.1;

/** The life of a virtual component: it connects, sends the initial outputs, runs, and lets the last messages leave. */
export class Engine implements Job {
  private phase: 'connecting' | 'greeting' | 'running' | 'finishing' | 'closing' | 'ended' = 'connecting';
  private outcome: Ending['status'] = 'completed';
  private hasStarted = false;
  private isHeld: boolean;
  /** The clock's times when the model started, and when it was done. */
  private startedAt = NaN;
  private finishedAt = Infinity;
  /** The inputs that came after that. */
  private tooLate = 0;
  private ebb: { until: number; messages: number } | undefined;
  private eventCount = 0;
  /** It begins as no whole number, or its first fraction would change the object's shape, and V8 would drop code. */
  private lag = -Infinity;
  private toldLag = 0;
  private readonly links: Link[];
  private readonly dispatcher: Dispatcher;
  private readonly statusAlarm: Alarm;
  private readonly endAlarm: Alarm;

  constructor(
    private readonly component: Component,
    private readonly model: Model,
    private readonly surroundings: Surroundings,
  ) {
    const { clock, recorder } = surroundings;
    this.isHeld = surroundings.isHeld ?? false;
    const guard = (work: () => void): void => this.guard(work);
    const listener: LinksListener = {
      received: (link, inputs) => {
        if (this.hasStarted && this.phase !== 'running') this.tooLate += inputs.length;
        else this.dispatcher.receive(link, inputs, clock.now());
        surroundings.expectInputs?.();
        this.proceed();
      },
      changed: () => this.proceed(),
      warn: (message) => recorder.notice({ kind: 'warning', message }),
      modelTime: (time) => this.modelTime(time),
      guard,
    };
    const create = (plan: ChannelPlan): Channel => surroundings.createChannel(plan);
    this.links = createLinks(component.channels, create, clock, listener, surroundings.test?.channelFor);
    this.dispatcher = new Dispatcher(component, model, this.links, clock, recorder, {
      finished: () => this.finish(),
      guard,
    });
    this.statusAlarm = clock.alarm(() => guard(() => this.watch()));
    this.endAlarm = clock.alarm(() => guard(() => this.conclude()));
  }

  run(): void {
    this.guard(() => {
      for (const link of this.links) link.open();
      this.watch();
    });
  }

  release(): void {
    this.isHeld = false;
    this.guard(() => this.proceed());
  }

  stop(): void {
    if (this.phase === 'closing' || this.outcome === 'stopped') return;
    this.guard(() => {
      this.outcome = 'stopped';
      this.endAlarm.set(this.surroundings.clock.now() + (this.hasStarted ? stoppingTime : 0));
      this.dispatcher.halt();
      this.finish();
    });
  }

  /** Ends it at once. */
  abandon(): void {
    this.guard(() => this.end({ status: 'stopped' }));
  }

  set(assignment: Assignment): void {
    this.guard(() => this.dispatcher.set(assignment, this.surroundings.clock.now()));
  }

  beginStep(step: number): void {
    this.guard(() => this.surroundings.test?.begin(step, () => this.dispatcher.wake(this.surroundings.clock.now())));
  }

  /** Only the plant can be read here. */
  ask(asked: Asked): void {
    const { samples } = this.dispatcher;
    const { recorder } = this.surroundings;
    this.guard(() => {
      const plant = asked.about === 'read' ? samples.read(asked.given.plant) : [];
      recorder.notice({ kind: 'answer', id: asked.id, result: { time: samples.time, plant, controller: [] } });
      recorder.flush();
    });
  }

  private guard(work: () => void): void {
    if (this.phase === 'ended') return;
    try {
      work();
    } catch (error) {
      this.end({ status: 'failed', error: this.explain(error) });
    }
  }

  private explain(error: unknown): string {
    if (!this.hasStarted) return failureAt(undefined, error);
    const { model, dispatcher } = this;
    const time = error instanceof LinkFailure ? dispatcher.time : model.evaluatedTime;
    const isAhead = error instanceof FmuError && time > dispatcher.time && this.component.sync.mode === 'predictive';
    const advice = isAhead
      ? " The model was solving ahead; if an input would have prevented this, shorten 'sync.horizon'."
      : '';
    return failureAt(time, error) + advice;
  }

  /** Moves to the next phase if the links allow it. */
  private proceed(): void {
    const { links, dispatcher } = this;
    if (this.phase === 'running') return;
    if (this.phase === 'connecting' && !this.isHeld && links.every((link) => link.isConnected)) {
      this.phase = 'greeting';
      dispatcher.announce();
    }
    if (this.phase === 'greeting' && links.every((link) => link.isIdle)) {
      this.phase = 'running';
      this.hasStarted = true;
      this.startedAt = this.surroundings.clock.now();
      dispatcher.start();
      this.surroundings.expectInputs?.();
      this.surroundings.test?.start(dispatcher, (work) => this.guard(work));
    } else if (this.phase === 'finishing' && links.every((link) => link.isDrained)) {
      this.phase = 'closing';
      const isPlain = links.some(({ plan }) => plan.send.length > 0 && !plan.acknowledged);
      const now = this.surroundings.clock.now();
      if (links.some((link) => link.isFlooded))
        this.ebb = { until: now + (this.outcome === 'stopped' ? stoppingTime : ebbTimes.most), messages: -1 };
      this.statusAlarm.cancel();
      this.endAlarm.set(now + (isPlain ? lingerTime : 0));
    }
  }

  private finish(): void {
    if (this.model.terminated) this.surroundings.recorder.notice(selfEnded(this.model.time));
    this.phase = 'finishing';
    this.finishedAt = Math.min(this.finishedAt, this.surroundings.clock.now());
    this.proceed();
  }

  private modelTime(time: number): number | undefined {
    const { experiment, speed } = this.component;
    if (!this.hasStarted) return undefined;
    const passed = Math.max(0, Math.min(time, this.finishedAt) - this.startedAt);
    return Math.min(experiment.start + passed * speed, experiment.stop ?? Infinity);
  }

  /** Ends the run once what is left of a flood has been counted, and fails it if one of its links did. */
  private conclude(): void {
    const { ebb, links, outcome, finishedAt } = this;
    const now = this.surroundings.clock.now();
    const messages = links.reduce((sum, { counts }) => sum + counts.received + counts.rejected, 0);
    if (ebb && ebb.messages < messages && now < ebb.until) {
      ebb.messages = messages;
      this.report();
      return this.endAlarm.set(now + ebbTimes.quiet);
    }
    const isStopped = outcome === 'stopped';
    const lastMoment = isStopped
      ? lastMoments.stopped
      : Math.min(lastMoments.completed, lastShare * (finishedAt - this.startedAt));
    const faults = this.hasStarted ? links.flatMap((link) => link.judge(finishedAt - lastMoment, isStopped) ?? []) : [];
    if (this.phase === 'ended') return;
    this.end(faults.length > 0 ? { status: 'failed', error: faults.join(' ') } : { status: outcome });
  }

  private watch(): void {
    const { connect } = this.component.timeouts;
    const isQuiet = this.phase === 'running' && this.dispatcher.eventCount <= this.eventCount + 1 && this.lag <= 0;
    this.eventCount = this.dispatcher.eventCount;
    this.statusAlarm.set(this.surroundings.clock.now() + statusIntervals[isQuiet ? 'quiet' : 'busy']);
    for (const link of this.links) {
      if (this.phase !== 'finishing') link.checkPeer(connect);
      else if (this.outcome === 'completed') link.checkLastMessages(Math.min(connect, finishingTimeout));
    }
    this.checkLag();
    this.proceed();
    this.report();
  }

  /** A stall of the machine passes, so the lag must be seen twice, and not shrink. */
  private checkLag(): void {
    const { maxLag, overrun } = this.component.realTime;
    const { lag } = this.dispatcher;
    const isBehind = this.lag > maxLag && lag >= this.lag;
    this.lag = lag;
    if (!isBehind || lag < 4 * this.toldLag) return;
    const message = `The model is slower than real time, and ${lag.toFixed(1)} s behind.`;
    const advice = "Lower 'time.speed', or loosen the solver's tolerance.";
    if (overrun === 'stop') throw new Failure(`${message} ${advice}`);
    this.toldLag = lag;
    this.surroundings.recorder.notice({ kind: 'warning', message: `${message} It catches up when it can. ${advice}` });
  }

  private report(): void {
    const { links, dispatcher, phase } = this;
    const status: Status = {
      phase: !this.hasStarted ? 'connecting' : phase === 'running' ? 'running' : 'finishing',
      time: dispatcher.time,
      waiting: links
        .filter((link) => (this.hasStarted ? !link.isConnected : !link.isIdle))
        .map(({ plan }) => plan.name),
      channels: links.map(({ counts }) => counts),
      late: dispatcher.late,
      unapplied: dispatcher.unapplied + this.tooLate,
    };
    this.surroundings.recorder.notice({ kind: 'status', status });
    this.surroundings.recorder.flush();
  }

  private end(ending: Ending): void {
    const { recorder } = this.surroundings;
    this.phase = 'ended';
    this.dispatcher.halt();
    this.statusAlarm.cancel();
    this.endAlarm.cancel();
    for (const link of this.links) link.close(this.hasStarted);
    this.report();
    recorder.notice({ kind: 'ended', ending });
    recorder.flush();
    this.surroundings.ended();
  }
}
