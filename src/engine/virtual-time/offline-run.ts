import { gridPoint, sameInstant } from '../../base/instant';
import type { Value } from '../../base/value';
import type { Variable } from '../../fmi/description/description';
import type { Reader, Writer } from '../../fmi/instance';
import { InputTable, type InputRows } from '../../simulation/input-table';
import type { Model } from '../../simulation/model';
import { NanWatch } from '../../simulation/nan-watch';
import type { Pause } from '../../solver/stepper';

export interface OfflinePlan {
  start: number;
  stop: number;
  /** The distance between two rows. */
  interval: number;
  recorded: Variable[];
  /** The model's continuous states. */
  states: Variable[];
  /** The model must have been initialised with their values at the start. */
  inputs?: InputRows;
}

export interface OfflineListener {
  row(time: number, values: readonly Value[]): void;
  warn(message: string): void;
}

/** Runs a model as fast as it goes. A row at the time of an event shows the values after it. */
export class OfflineRun {
  private readonly read: Reader;
  private readonly values: Value[] = [];
  private readonly inputs: { table: InputTable; write: Writer } | undefined;
  private readonly nans: NanWatch;
  private rows = 0;
  /** The time of the next row; infinite after the last. */
  private nextRow = NaN;
  private limit: number | undefined;

  constructor(
    private readonly model: Model,
    private readonly plan: OfflinePlan,
    private readonly listener: OfflineListener,
  ) {
    this.nextRow = plan.start;
    this.read = model.reader(plan.recorded);
    this.nans = new NanWatch(model, plan, (message) => listener.warn(message));
    this.inputs = plan.inputs && {
      table: new InputTable(plan.inputs, plan.start),
      write: model.writer(plan.inputs.variables),
    };
    if (this.inputs?.table.variables.length) model.drive(this.inputs.table);
    for (const message of model.warnings ?? []) listener.warn(message);
    this.react(this.inputs?.table.ticksAtStart ?? []);
  }

  /** Returns false if it paused before the end. */
  proceed(pause: Pause): boolean {
    const { model } = this;
    if (this.rows === 0) this.recordFinal();
    while (this.nextRow < Infinity) {
      const progress = model.advance((this.limit ??= this.nextLimit()), pause);
      if (progress === 'paused') return false;
      const { reach } = model;
      while (model.preview && this.nextRow < reach && !sameInstant(this.nextRow, reach)) {
        model.preview(Math.max(this.nextRow, model.time));
        this.record(this.nextRow);
      }
      if (model.settle(reach) && progress !== 'blocked') this.commit();
      if (pause()) break;
    }
    return this.nextRow === Infinity;
  }

  private nextLimit(): number {
    const { model, inputs, plan } = this;
    const jump = inputs?.table.nextJump ?? Infinity;
    if (model.preview) return Math.min(plan.stop, jump);
    return sameInstant(jump, this.nextRow) ? this.nextRow : Math.min(jump, this.nextRow);
  }

  private commit(): void {
    const { model, inputs } = this;
    this.limit = undefined;
    model.commit();
    this.react(inputs?.table.passJumps(model.time) ?? []);
    this.recordFinal();
  }

  /** The inputs of an instant come before the model's own event. */
  private react(jumps: readonly Value[][]): void {
    for (const values of jumps) {
      this.inputs!.write(values);
      this.model.react();
    }
    if (jumps.length === 0) this.model.react();
  }

  private recordFinal(): void {
    const { time, terminated } = this.model;
    if (this.nextRow <= time || sameInstant(this.nextRow, time)) this.record(this.nextRow);
    else if (terminated) this.record(time);
    if (terminated) this.nextRow = Infinity;
  }

  private record(time: number): void {
    const { start, stop, interval } = this.plan;
    this.read(this.values);
    this.nans.check(time, this.values);
    this.listener.row(time, this.values);
    const next = gridPoint(start, ++this.rows, interval);
    this.nextRow = time === stop ? Infinity : next + 1e-9 * interval >= stop ? stop : next;
  }
}
