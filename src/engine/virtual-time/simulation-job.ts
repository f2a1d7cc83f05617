import type { Alarm, Clock } from '../../base/clock';
import type { Value } from '../../base/value';
import type { JournalWriter } from '../../records/journal/journal-writer';
import { failureAt, plainStatus, selfEnded, type Ending } from '../../records/journal/notices';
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
    private readonly surroundings: { clock: Clock; hourglass: Hourglass; recorder: JournalWriter; ended(): void },
  ) {
    const { clock, hourglass, recorder } = surroundings;
    const pause = Object.assign(() => hourglass.hasReached(this.sliceEnd), { calm: hourglass.sand });
    this.alarm = clock.alarm(() => this.run());
    const listener = {
      patience: 1,
      row: (time: number, values: readonly Value[]) => {
        recorder.row(time, values);
        if (++this.rows <= promptRows || this.rows % 4096 === 0) recorder.flush();
        if (this.rows === promptRows) listener.patience = Infinity;
      },
      rows(cells: Float64Array, width: number) {
        recorder.rows(cells, width);
        recorder.flush();
      },
      warn: (message: string) => recorder.notice({ kind: 'warning', message }),
    };
    this.offline = new OfflineRun(model, plan, listener, pause);
  }

  private flush(): void {
    const { recorder } = this.surroundings;
    recorder.notice({ kind: 'status', status: plainStatus('running', this.model.time) });
    recorder.flush();
  }

  run(): void {
    const { clock, recorder } = this.surroundings;
    let ending: Ending = { status: this.isStopped ? 'stopped' : 'completed' };
    try {
      try {
        this.sliceEnd = clock.now() + slice;
        if (!this.isStopped && !this.offline.proceed()) return this.alarm.set(-Infinity);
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
