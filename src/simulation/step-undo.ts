import type { CoSimulation, Snapshot } from '../fmi/instance';

const stepsPerSnapshot = 64;

/**
 * Brings an FMU back to the start of a step that it discarded. Saving its state before every step is costly and mostly
 * in vain, so until the first discard that is done now and then, and the steps since are taken again.
 */
export class StepUndo {
  private readonly snapshot: Snapshot;
  /** The start and the length of each step since the snapshot, the current one last. */
  private readonly steps: number[] = [];
  private hasUndone = false;

  constructor(private readonly fmu: CoSimulation) {
    this.snapshot = fmu.snapshot!();
  }

  /** Something other than a step has changed the FMU. */
  forget(): void {
    this.steps.length = 0;
  }

  /** Returns whether the snapshot is from this very time. */
  beforeStep(time: number, step: number): boolean {
    if (this.hasUndone || this.steps.length >= 2 * stepsPerSnapshot) this.forget();
    if (this.steps.length === 0) this.snapshot.save();
    return this.steps.push(time, step) === 2;
  }

  undo(): void {
    const { steps } = this;
    this.hasUndone = true;
    this.snapshot.restore();
    for (let i = 0; i < steps.length - 2; i += 2) this.fmu.doStep(steps[i]!, steps[i + 1]!, false);
  }
}
