import { performance } from 'node:perf_hooks';
import type { Expansion } from '../../base/expansion';
import { Failure } from '../../base/failure';
import { timeOfRow, type RowBlock, type RowGrid } from '../../base/row-block';
import { sameValue, type Value } from '../../base/value';
import type { RowCourse, RowSteps } from '../../fmi/calls';
import type { Variable } from '../../fmi/description/description';
import type { CoSimulation, Reader, Snapshot, StepOutcome, Writer } from '../../fmi/instance';
import { CallHistory } from './call-history';

interface Witness {
  read: Reader;
  values: Value[];
  at: number;
}

function agrees({ read, values }: Witness): boolean {
  const again: Value[] = [];
  read(again);
  return values.every((value, i) => sameValue(value, again[i]));
}

/**
 * An FMU that must be restored after it has discarded a step, as one that may simply try again.
 *
 * Most never discard, and other masters neither save their state nor keep the right to go back, which some exporters
 * depend on. So this keeps a history of its calls. At the first discard it makes them again, on a new instance. From
 * then on, or once the history is too long, it saves the state before each step.
 */
export class UndoingInstance implements CoSimulation {
  readonly repeatsSteps = true;
  private fmu: CoSimulation;
  readonly portableStep: CoSimulation['portableStep'];
  private isClosed = false;
  private isReadyToStep = false;
  private history: CallHistory | undefined = new CallHistory();
  private saved: Snapshot | undefined;
  /** The last read, and the length of the history then. It tells whether the new instance got to the same values. */
  private witness: Witness | undefined;
  /** What is said if the new instance goes another way. */
  private refusal = '';

  constructor(
    private readonly instantiate: () => CoSimulation,
    first: CoSimulation,
  ) {
    this.fmu = first;
    this.portableStep =
      first.portableStep &&
      ((time, step, isFinal) => {
        this.getReadyToStep();
        return this.fmu.portableStep?.(time, step, isFinal);
      });
  }

  isInitialising(): boolean {
    return this.fmu.isInitialising();
  }

  leaveInitialisation(): void {
    this.fmu.leaveInitialisation();
    this.history?.addCall(() => this.fmu.leaveInitialisation(), 0);
  }

  /** A reader or a writer for whichever instance is the current one. */
  private following<Access>(make: (fmu: CoSimulation) => Access): () => Access {
    let [owner, access] = [this.fmu, make(this.fmu)];
    return () => {
      if (owner !== this.fmu) [owner, access] = [this.fmu, make(this.fmu)];
      return access;
    };
  }

  reader(variables: readonly Variable[]): Reader {
    const current = this.following((fmu) => fmu.reader(variables));
    const witness: Witness = { read: (into) => current()(into), values: [], at: 0 };
    return (into) => {
      current()(into);
      if (!this.history || variables.length === 0) return;
      for (let i = 0; i < variables.length; i++) witness.values[i] = into[i]!;
      witness.at = this.history.length;
      this.witness = witness;
    };
  }

  writer(variables: readonly Variable[]): Writer {
    const current = this.following((fmu) => fmu.writer(variables));
    return (values) => {
      current()(values);
      if (!this.history) return;
      const kept = [...values];
      this.history.addCall(
        () => current()(kept),
        kept.reduce((count: number, it) => count + (Array.isArray(it) ? it.length : 1), 0),
      );
    };
  }

  interpolator(variables: readonly Variable[], order: number): (courses: readonly Expansion[]) => void {
    const current = this.following((fmu) => fmu.interpolator(variables, order));
    return (courses) => {
      current()(courses);
      this.history?.addCall(() => current()(courses), 4 * courses.length);
    };
  }

  derivativeReader(variable: Variable, order: number): Reader {
    const current = this.following((fmu) => fmu.derivativeReader(variable, order));
    return (into) => current()(into);
  }

  /** Only while there is a history, and so only for the first instance. */
  rowSteps(variables: readonly Variable[], rows: RowBlock, calm: Int32Array): RowSteps | undefined {
    const take = this.fmu.rowSteps?.(variables, rows, calm);
    if (!take) return undefined;
    const current = this.following((fmu) => fmu.reader(variables));
    const witness: Witness = { read: (into) => current()(into), values: [], at: 0 };
    return (course) => {
      const { history } = this;
      if (!history || history.isFull) return 'unusual';
      const [next, before, began] = [rows.next, { ...course }, performance.now()];
      const end = take(course);
      this.isReadyToStep = end === 'unusual';
      if (this.isReadyToStep) history.beforeStep();
      if (rows.next === next) return end;
      const [first, last] = [rows.first + next, rows.first + rows.next - 1];
      history.addSteps(() => this.repeatRowSteps(before, rows.grid, first, last), performance.now() - began);
      rows.copyValues(rows.next - 1, witness.values);
      witness.at = history.length;
      this.witness = witness;
      return end;
    };
  }

  private getReadyToStep(): void {
    if (this.history?.isFull) this.history = undefined;
    if (this.history) this.history.beforeStep();
    else (this.saved ??= this.fmu.snapshot!()).save();
    this.isReadyToStep = true;
  }

  doStep(time: number, step: number, isFinal: boolean): StepOutcome {
    if (!this.isReadyToStep) this.getReadyToStep();
    this.isReadyToStep = false;
    const { history } = this;
    const outcome = this.fmu.doStep(time, step, isFinal);
    if (!outcome.discarded) history?.addStep(time, step);
    else if (history) this.repeat(history);
    else this.saved!.restore();
    return outcome;
  }

  private repeat(history: CallHistory): void {
    this.refusal = `The FMU discarded a step, and does not give the same values when it is run again. Choose a shorter step.${this.explanation()}`;
    this.history = undefined;
    this.close();
    this.fmu = this.instantiate();
    this.isClosed = false;
    history.replay(
      (time, step) => this.repeatStep(time, step),
      (length) => {
        if (this.witness?.at === length && !agrees(this.witness)) throw new Failure(this.refusal);
      },
    );
  }

  private repeatStep(time: number, step: number): void {
    if (this.fmu.doStep(time, step, true).discarded) throw new Failure(this.refusal);
  }

  private repeatRowSteps({ time, fixedStep }: RowCourse, grid: RowGrid, first: number, last: number): void {
    for (let row = first; row <= last; row++) {
      const end = timeOfRow(grid, row);
      this.repeatStep(time, fixedStep ?? end - time);
      time = end;
    }
  }

  explanation(): string {
    return this.fmu.explanation();
  }

  close(): void {
    if (!this.isClosed) this.fmu.close();
    this.isClosed = true;
  }
}
