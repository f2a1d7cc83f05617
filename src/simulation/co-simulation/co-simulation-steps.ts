import { Failure } from '../../base/failure';
import { gridPoint, sameInstant } from '../../base/instant';
import { significant } from '../../base/value';
import type { PortableCall, RowSteps } from '../../fmi/calls';
import type { CoSimulation, Snapshot } from '../../fmi/instance';
import { ChatterGuard } from '../event-iteration';

export interface StepRules {
  start: number;
  /** The stop time that the FMU was told. */
  stop: number;
  /** The communication step. Steps end at its multiples from the start. */
  step: number;
  /** Every step must be exactly that long. */
  isFixed: boolean;
  /** States from before the current step may still be restored. */
  goesBack: boolean;
  /** Tiny steps follow each write. */
  reactsAtOnce: boolean;
  /** The order of the polynomials that inputs may be given. */
  extrapolation: number;
}

/** Takes the steps of a Co-Simulation FMU, and tries a discarded one again, shorter. */
export class CoSimulationSteps {
  /** The FMU's own time. */
  position = NaN;
  /** The shortest step that is asked of the FMU from there. */
  resolution = NaN;
  /** What the FMU asked for at the end of its last step. */
  wantsEvent = false;
  wantsEnd = false;
  private readonly standstill = new ChatterGuard();

  constructor(
    private readonly fmu: CoSimulation,
    private readonly rules: StepRules,
  ) {
    this.moveTo(rules.start);
  }

  private moveTo(time: number): void {
    this.position = time;
    this.resolution = Math.min(1e-7 * Math.max(1, Math.abs(time) / 1000), this.rules.step / 100);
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
    const { fmu, position, rules } = this;
    for (;;) {
      const { discarded, time, event, terminate } = fmu.doStep(position, this.lengthTo(end), !rules.goesBack);
      // An event is where the FMU says, however near the end, or its next step would start from another time.
      const isShort = event ? time < end && !sameInstant(time, end) : time < end - this.resolution / 4;
      if (!discarded) {
        this.moveTo(isShort ? Math.max(time, position) : end);
        this.wantsEvent = event;
        this.wantsEnd = terminate;
        if (isShort) this.standstill.note(this.position);
        return;
      }
      this.undo(end, saved);
      end = isShort && time > position + this.resolution ? time : (position + end) / 2;
    }
  }

  /** Has the kernel take a step to each next row before `until`. */
  takeToRows(take: RowSteps, until: number): ReturnType<RowSteps> {
    const { isFixed, step } = this.rules;
    const course = { time: this.position, fixedStep: isFixed ? step : undefined, until };
    try {
      return take(course);
    } finally {
      this.moveTo(course.time);
    }
  }

  /** The call that `take` will begin with, for another thread to make. */
  portable(end: number): PortableCall | undefined {
    return this.fmu.portableStep?.(this.position, this.lengthTo(end), !this.rules.goesBack);
  }

  private lengthTo(end: number): number {
    const { position, rules } = this;
    if (rules.isFixed) return rules.step;
    // The FMU adds the two, and rounding must not take that sum past the stop time.
    const length = end - position;
    return position + length > rules.stop ? length * (1 - 2 * Number.EPSILON) : length;
  }

  private undo(end: number, saved: Snapshot | undefined): void {
    const { fmu, position, rules } = this;
    const refusal = `The FMU discarded the step of ${significant(end - position, 6)} s`;
    if (end - position < 2 * this.resolution)
      throw new Failure(`${refusal}, and no shorter one is of use.${fmu.explanation()}`);
    if (rules.isFixed || !(fmu.repeatsSteps || saved))
      throw new Failure(
        `${refusal}, and cannot go back to try a shorter one. Choose another step.${fmu.explanation()}`,
      );
    if (!fmu.repeatsSteps) saved?.restore();
  }

  /** Steps to `end`, unless the FMU asks for an event or the end before. */
  goTo(end: number, saved?: Snapshot): void {
    for (; end - this.position >= this.resolution / 4 && !this.wantsEvent && !this.wantsEnd; saved = undefined)
      this.take(end, saved);
  }

  returnTo(time: number, snapshot: Snapshot): void {
    snapshot.restore();
    this.moveTo(time);
    this.wantsEvent = this.wantsEnd = false;
  }
}
