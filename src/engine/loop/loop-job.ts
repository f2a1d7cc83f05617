import type { Alarm, Clock } from '../../base/clock';
import { Failure } from '../../base/failure';
import { isDue } from '../../base/instant';
import type { Assignment } from '../../fmi/instance';
import { failureAt, selfEnded, type Ending, type Recorder, type Status } from '../../records/journal/notices';
import type { Model } from '../../simulation/model';
import type { Hourglass } from '../virtual-time/hourglass';
import { LoopAnswers } from '../live/loop-answers';
import { LoopDebugger } from '../live/loop-debugger';
import { Stopwatch } from '../live/stopwatch';
import type { Asked, Job } from '../protocol';
import { ClosedLoop } from './closed-loop';
import type { LoopPlan } from './loop-plan';
import { LoopRecords } from './loop-records';
import { LoopTest } from './loop-test';

// In real seconds.
const slice = 0.05;
const statusInterval = 0.02;
/** More than the rounding between real time and model time. */
const rounding = 1e-9;
/** A loop that keeps pace shows a sign of life this often. */
const longestSleep = 0.1;

export interface LoopSurroundings {
  clock: Clock;
  /** Spares the clock, in a loop that does not keep pace with it. */
  hourglass?: Hourglass;
  recorder: Recorder;
  /** Where a debugger's mailbox is. */
  scratch: string;
  log(line: string): void;
  ended(): void;
}

/** A closed loop in the engine's process: as fast as it goes, or keeping pace with real time. The results are the same. */
export class LoopJob implements Job {
  private readonly loop: ClosedLoop;
  private readonly records: LoopRecords;
  private readonly test: LoopTest | undefined;
  private readonly alarm: Alarm;
  private readonly byHand: Assignment[] = [];
  private readonly stopwatch: Stopwatch;
  private readonly answers: LoopAnswers | undefined;
  private readonly debugger: LoopDebugger | undefined;
  private wantsPause = false;
  /** It stands between two instants. */
  private isPaused = false;
  private sliceEnd = 0;
  private statusDue = 0;
  private toldLag = 0;
  private isStopped = false;
  private hasEnded = false;

  constructor(
    private readonly plan: LoopPlan,
    models: readonly Model[],
    private readonly surroundings: LoopSurroundings,
  ) {
    const { clock, recorder } = surroundings;
    this.loop = new ClosedLoop(plan, models, {
      event: (plant, source, channel, sent) => {
        this.records.event(plant, source, channel, sent);
        this.test?.event(plant, source);
      },
      warn: (message) => this.warn(message),
      log: (line) => surroundings.log(line),
    });
    this.test = plan.test && new LoopTest(plan.test, this.loop);
    this.stopwatch = new Stopwatch(clock);
    this.answers = plan.isLive ? new LoopAnswers(this.loop, recorder) : undefined;
    this.debugger = this.answers && new LoopDebugger(this, this.loop, this.answers, this.stopwatch, surroundings);
    const realTime = plan.speed === undefined ? undefined : (): number => this.stopwatch.elapsed;
    this.records = new LoopRecords(plan, this.loop, recorder, realTime);
    this.alarm = clock.alarm(() => this.run());
  }

  run(): void {
    const { clock } = this.surroundings;
    if (this.hasEnded) return;
    try {
      this.sliceEnd = clock.now() + slice;
      if (Number.isNaN(this.stopwatch.origin)) this.begin();
      if (this.isPaused && !this.isStopped) this.stand();
      if (!this.isPaused && !this.isStopped) this.proceed();
      if (this.isStopped) return this.end({ status: 'stopped' });
      if (!this.isOver) return this.sleep();
      this.test?.finish();
      for (const plant of this.loop.plants) plant.checkLinks(true);
      this.end({ status: 'completed' });
    } catch (error) {
      this.end({ status: 'failed', error: this.explain(error) });
    }
  }

  stop(): void {
    this.isStopped = true;
    this.alarm.set(-Infinity);
  }

  set(assignment: Assignment): void {
    this.byHand.push(assignment);
    this.alarm.set(-Infinity);
  }

  ask(asked: Asked): void {
    this.answers?.waiting.push(asked);
    this.alarm.set(-Infinity);
  }

  setPaused(isPaused: boolean): void {
    this.wantsPause = isPaused;
    this.alarm.set(-Infinity);
  }

  readMail(): void {
    this.debugger?.readMail();
  }

  /** At the stop time, every plant has had its last event. One that ends itself ends the run for all. */
  private get isOver(): boolean {
    const { plants } = this.loop;
    return plants.every(({ isDone }) => isDone) || plants.some(({ model }) => model.terminated);
  }

  /** The model time that real time has reached. */
  private get pace(): number {
    const { start, speed } = this.plan;
    return speed === undefined ? Infinity : start + this.stopwatch.elapsed * speed;
  }

  private begin(): void {
    const { recorder } = this.surroundings;
    this.readMail();
    this.stopwatch.start();
    if (this.plan.speed !== undefined) recorder.notice({ kind: 'started', clockOrigin: this.stopwatch.origin });
    this.loop.start();
    this.records.arrive();
    this.report();
  }

  private proceed(): void {
    const { loop, records, pace } = this;
    while (!this.isOver) {
      const next = (this.test ?? loop).findNext(Math.min(records.nextSample, pace), this.takesBreak);
      if (next === undefined) return;
      records.leave(next);
      loop.pass(next);
      const hasCaughtUp = isDue(pace, next);
      // A model that is behind real time takes a value where it is.
      for (const assignment of hasCaughtUp || this.toldLag > 0 || pace === Infinity ? this.byHand.splice(0) : [])
        loop.set(assignment);
      records.arrive();
      this.answers?.give();
      this.isPaused = this.wantsPause;
      if (this.isPaused) return this.stopwatch.hold();
      if (hasCaughtUp || this.takesBreak()) return;
    }
  }

  /** What a paused loop does: it takes values and answers questions, all in the instant where it stands. */
  private stand(): void {
    for (const assignment of this.byHand.splice(0)) {
      this.loop.set(assignment);
      this.records.arrive();
    }
    this.answers?.give();
    this.isPaused = this.wantsPause;
    if (!this.isPaused) this.stopwatch.goOn();
  }

  private readonly takesBreak = (): boolean => {
    const { clock, hourglass } = this.surroundings;
    if (hourglass && !hourglass.hasReached(Math.min(this.statusDue, this.sliceEnd))) return false;
    const now = clock.now();
    if (now >= this.statusDue) this.report();
    return now >= this.sliceEnd;
  };

  private sleep(): void {
    const { start, speed } = this.plan;
    if (this.isPaused) {
      this.debugger?.notePause();
      this.report();
      return this.alarm.set(this.surroundings.clock.now() + longestSleep);
    }
    if (speed === undefined) return this.alarm.set(-Infinity);
    this.checkLag((this.pace - this.loop.earliest) / speed);
    this.report();
    const due = this.stopwatch.origin + (this.loop.earliest - start) / speed + rounding;
    const latest = this.surroundings.clock.now() + longestSleep;
    this.alarm.set(Math.min(due, latest), due < latest);
  }

  private checkLag(lag: number): void {
    const { maxLag, overrun } = this.plan.plants[0]!.component.realTime;
    if (lag <= maxLag || lag < 4 * this.toldLag) return;
    const message = `The loop is slower than real time, and ${lag.toFixed(1)} s behind.`;
    if (overrun === 'stop') throw new Failure(`${message} Lower 'time.speed'.`);
    this.toldLag = lag;
    this.warn(`${message} Its results are the same, and it catches up when it can.`);
  }

  private explain(error: unknown): string {
    const { busy, time } = this.loop;
    const whose = busy?.setup.prefix ? `${busy.setup.component.name}: ` : '';
    return whose + failureAt(busy?.model.evaluatedTime ?? time, error);
  }

  private warn(message: string): void {
    this.surroundings.recorder.notice({ kind: 'warning', message });
  }

  report(isPaused = this.isPaused): void {
    const { clock, recorder } = this.surroundings;
    const { plants, time } = this.loop;
    const channels = plants.flatMap(({ counts }) => counts);
    const unapplied = plants.reduce((sum, plant) => sum + plant.unapplied, 0);
    const status: Status = { phase: 'running', time, waiting: [], channels, late: 0, unapplied };
    recorder.notice({ kind: 'status', status: isPaused ? { ...status, isPaused } : status });
    recorder.flush();
    this.statusDue = clock.now() + statusInterval;
  }

  private end(ending: Ending): void {
    const { recorder } = this.surroundings;
    this.hasEnded = true;
    this.alarm.cancel();
    this.records.leave(Infinity);
    for (const { model, setup } of this.loop.plants) {
      if (model.terminated) recorder.notice(selfEnded(model.time));
      if (model.hasEstimated)
        this.warn(
          `${setup.component.name} has values only at the ends of its steps, so continuous ones between those are estimates. A shorter 'solver.maxStep' brings them closer.`,
        );
    }
    this.report();
    recorder.notice({ kind: 'ended', ending: this.test ? { ...ending, outcome: this.test.outcome } : ending });
    recorder.flush();
    this.surroundings.ended();
  }
}
