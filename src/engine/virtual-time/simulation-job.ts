import type { Alarm, Clock } from '../../base/clock';
import { failureAt, plainStatus, selfEnded, type Ending, type Recorder } from '../../records/journal/notices';
import type { Model } from '../../simulation/model';
import type { Job } from '../protocol';
import type { Hourglass } from './hourglass';
import { OfflineRun, type OfflinePlan } from './offline-run';

/**
 * In real seconds: how long it solves without a break. Rows wait that long for the disk, and are lost if the FMU crashes
 * meanwhile. The first ones do not wait at all.
 */
const slice = 0.0017;
const promptRows = 1000;

/** An offline simulation in the engine's process. The supervisor makes the text of its rows, on another core. */
export class SimulationJob implements Job {
  private readonly offline: OfflineRun;
  private rows = 0;
  private readonly alarm: Alarm;
  private sliceEnd = NaN;
  private isStopped = false;

  constructor(
    private readonly model: Model,
    plan: OfflinePlan,
    private readonly surroundings: { clock: Clock; hourglass: Hourglass; recorder: Recorder; ended(): void },
  ) {
    const { clock, recorder } = surroundings;
    this.alarm = clock.alarm(() => this.run());
    this.offline = new OfflineRun(model, plan, {
      row: (time, values) => {
        recorder.row(time, values);
        if (++this.rows <= promptRows || this.rows % 4096 === 0) recorder.flush();
      },
      warn: (message) => recorder.notice({ kind: 'warning', message }),
    });
  }

  private flush(): void {
    const { recorder } = this.surroundings;
    recorder.notice({ kind: 'status', status: plainStatus('running', this.model.time) });
    recorder.flush();
  }

  private readonly pause = (): boolean => this.surroundings.hourglass.hasReached(this.sliceEnd);

  run(): void {
    const { clock, recorder } = this.surroundings;
    let ending: Ending = { status: this.isStopped ? 'stopped' : 'completed' };
    try {
      try {
        this.sliceEnd = clock.now() + slice;
        if (!this.isStopped && !this.offline.proceed(this.pause)) return this.alarm.set(-Infinity);
      } finally {
        this.flush();
      }
    } catch (error) {
      ending = { status: 'failed', error: failureAt(this.model.evaluatedTime, error) };
    }
    if (this.model.terminated) recorder.notice(selfEnded(this.model.time));
    recorder.notice({ kind: 'ended', ending });
    recorder.flush();
    this.surroundings.ended();
  }

  stop(): void {
    this.isStopped = true;
  }
}
