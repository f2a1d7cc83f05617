import { Failure } from '../base/failure';
import { gridPoint } from '../base/instant';
import { significant } from '../base/value';
import type { CoSimulation, Snapshot } from '../fmi/instance';
import { ChatterGuard } from './event-iteration';
import { StepUndo } from './step-undo';

export interface StepRules {
  start: number;
  /** The communication step. Steps end at its multiples from the start. */
  step: number;
  /** Every step must be exactly that long. */
  isFixed: boolean;
  /** States from before the current step may still be restored. */
  goesBack: boolean;
  /** Tiny steps follow each write. */
  reactsAtOnce: boolean;
}

/** Takes the steps of a Co-Simulation FMU, and tries a discarded one again, shorter. */
export class CoSimulationSteps {
  /** The FMU's own time. */
  position: number;
  /** What the FMU asked for at the end of its last step. */
  wantsEvent = false;
  wantsEnd = false;
  private readonly stepUndo: StepUndo | undefined;
  private readonly standstill = new ChatterGuard();

  constructor(
    private readonly fmu: CoSimulation,
    private readonly rules: StepRules,
  ) {
    this.position = rules.start;
    this.stepUndo = fmu.repeatsSteps || rules.isFixed || !fmu.snapshot ? undefined : new StepUndo(fmu);
  }

  /** The shortest step that is asked of the FMU. */
  get resolution(): number {
    return Math.min(1e-7 * Math.max(1, Math.abs(this.position) / 1000), this.rules.step / 100);
  }

  /** To be called when an input has been written. */
  noteWrite(): void {
    this.stepUndo?.forget();
  }

  /** Where the next step towards `target` ends. Undefined if no step fits any more. */
  nextEnd(target: number): number | undefined {
    const { position, resolution } = this;
    const { start, step, isFixed } = this.rules;
    const onGrid = gridPoint(start, Math.floor((position + resolution - start) / step) + 1, step);
    if (isFixed) return onGrid <= target + resolution ? onGrid : undefined;
    if (target - position < resolution / 4) return undefined;
    return onGrid + resolution >= target ? target : onGrid;
  }

  /** One step to `end`, or less far. `saved` is a snapshot of the FMU as it is now, if there is one. */
  take(end: number, saved?: Snapshot): void {
    const { fmu, position, rules, stepUndo } = this;
    if (saved) stepUndo?.forget();
    for (;;) {
      const step = rules.isFixed ? rules.step : end - position;
      const isFinal = (saved !== undefined || (stepUndo?.beforeStep(position, step) ?? true)) && !rules.goesBack;
      const { discarded, time, event, terminate } = fmu.doStep(position, step, isFinal);
      const isShort = time < end - this.resolution / 4;
      if (!discarded) {
        this.position = isShort ? Math.max(time, position) : end;
        this.wantsEvent = event;
        this.wantsEnd = terminate;
        if (isShort) this.standstill.note(this.position);
        return;
      }
      this.undo(end, saved);
      end = isShort && time > position + this.resolution ? time : (position + end) / 2;
    }
  }

  private undo(end: number, saved: Snapshot | undefined): void {
    const { fmu, position, rules, stepUndo } = this;
    const refusal = `The FMU discarded the step of ${significant(end - position, 6)} s`;
    if (end - position < 2 * this.resolution)
      throw new Failure(`${refusal}, and no shorter one is of use.${fmu.explanation()}`);
    if (rules.isFixed || !(fmu.repeatsSteps || saved || stepUndo))
      throw new Failure(
        `${refusal}, and cannot go back to try a shorter one. Choose another step.${fmu.explanation()}`,
      );
    if (fmu.repeatsSteps) return;
    if (saved) saved.restore();
    else stepUndo?.undo();
  }

  /** Steps to `end`, unless the FMU asks for an event or the end before. */
  goTo(end: number, saved?: Snapshot): void {
    for (; end - this.position >= this.resolution / 4 && !this.wantsEvent && !this.wantsEnd; saved = undefined)
      this.take(end, saved);
  }

  returnTo(time: number, snapshot: Snapshot): void {
    snapshot.restore();
    this.stepUndo?.forget();
    this.position = time;
    this.wantsEvent = this.wantsEnd = false;
  }
}
