import { sameInstant } from '../../base/instant';
import { RowBlock, timeOfRow, type RowGrid } from '../../base/row-block';
import type { Value } from '../../base/value';
import type { Variable } from '../../fmi/description/description';
import type { Reader, Writer } from '../../fmi/instance';
import { InputTable, type InputRows } from '../../simulation/input-table';
import type { Model, Strider } from '../../simulation/model';
import { NanWatch } from '../../simulation/nan-watch';
import type { Pause } from '../../solver/stepper';

export interface OfflinePlan extends RowGrid {
  recorded: Variable[];
  /** The model's continuous states. */
  states: Variable[];
  /** The model must have been initialised with their values at the start. */
  inputs?: InputRows;
}

export interface OfflineListener {
  row(time: number, values: readonly Value[]): void;
  /** Whole rows of `width` numbers, each beginning with its time. */
  rows(cells: Float64Array, width: number): void;
  /** How many rows may be gathered before it gets them. */
  readonly patience: number;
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
  private readonly block: RowBlock;
  private readonly strider: Strider | undefined;

  constructor(
    private readonly model: Model,
    private readonly plan: OfflinePlan,
    private readonly listener: OfflineListener,
    private readonly pause: Pause,
  ) {
    this.nextRow = plan.start;
    this.read = model.reader(plan.recorded);
    this.nans = new NanWatch(model, plan, (message) => listener.warn(message));
    this.inputs = plan.inputs && {
      table: new InputTable(plan.inputs, plan.start),
      write: model.writer(plan.inputs.variables),
    };
    if (this.inputs?.table.variables.length) model.drive(this.inputs.table);
    this.block = new RowBlock(plan, 1 + plan.recorded.length);
    this.strider = pause.calm && model.strider?.(plan.recorded, this.block, pause.calm);
    for (const message of model.warnings ?? []) listener.warn(message);
    this.react(this.inputs?.table.ticksAtStart ?? []);
  }

  /** Returns false if it paused before the end. */
  proceed(): boolean {
    const { model, pause } = this;
    if (this.rows === 0) this.recordFinal();
    while (this.nextRow < Infinity) {
      if (this.strider && !this.stride(this.strider)) return false;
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

  /** Returns false if it paused. */
  private stride(strider: Strider): boolean {
    const { block, pause } = this;
    const limit = Math.min(this.plan.stop, this.inputs?.table.nextJump ?? Infinity);
    do {
      block.open(this.rows, this.listener.patience);
      const first = block.next;
      try {
        if (!strider(limit, pause)) return true;
      } finally {
        if (block.next > first) this.recordBlock(first);
      }
    } while (!pause());
    return false;
  }

  /** The last row takes the usual way, since it alone can have a NaN. */
  private recordBlock(first: number): void {
    const { block } = this;
    const last = block.next - 1;
    if (last > first) this.listener.rows(block.cells.subarray(first * block.width, last * block.width), block.width);
    this.rows += last - first;
    block.copyValues(last, this.values);
    this.recordValues(block.timeOf(last));
    this.limit = undefined;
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
    this.read(this.values);
    this.recordValues(time);
  }

  private recordValues(time: number): void {
    this.nans.check(time, this.values);
    this.listener.row(time, this.values);
    this.rows++;
    this.nextRow = time === this.plan.stop ? Infinity : timeOfRow(this.plan, this.rows);
  }
}
