import { join } from 'node:path';
import type { Diagnostic } from '../../base/diagnostic';
import { Failure, firstErrorOf } from '../../base/failure';
import { removeScratch } from '../../base/files';
import { emptyProgram } from '../../controller/builtin/empty-program';
import type { LoopPlan } from '../../engine/protocol';
import { scratchFolder } from '../../fmi/archive/scratch';
import { cancellable } from '../../fmi/archive/preparation';
import { checkModel, openMapping, type CheckedMapping } from '../../mapping/check';
import { MappingDocument } from '../../mapping/file/document';
import { setForteVersion } from '../../mapping/resolve/dates';
import type { Ending } from '../../records/journal/notices';
import type { EngineOptions } from '../engine-process';
import { LoopRunner } from '../loop/loop-runner';
import { unpackPlants } from '../loop/loop-task';
import { planLoop } from '../loop/plan-loop';
import { Original } from '../testing/unpacked-plants';
import { withChanges, type Change } from './settings';
import { TrialLog } from './trial-log';

/** In real seconds, each way. An answer that took no time would spare the model the step that a real one costs it. */
const networkLatency = 1e-4;
const rowCount = 2000;

export interface Attempt {
  changes: readonly Change[];
  stop: number;
  /** It is cut short after so many real seconds, or so many events. */
  seconds: number;
  maxEvents: number;
  /** As in `TrialPlan`. Default: no limit. */
  maxLag?: number;
  /** It also records the true values. */
  isSampled?: boolean;
}

/** The mapping as these changes leave it. Throws if they make it wrong. */
export async function changed(checked: CheckedMapping, changes: readonly Change[]): Promise<CheckedMapping> {
  const { document, fmu, ports, component } = checked;
  const edited = new MappingDocument(document.file, withChanges(document.text, changes));
  const result = checkModel(await openMapping(edited, () => Promise.resolve(fmu)), ports);
  setForteVersion(result.component, component.forte);
  return result;
}

function alone({ component }: CheckedMapping): LoopPlan {
  const { start, stop } = component.experiment;
  const plants = [{ component, peers: [], prefix: '' }];
  return { plants, program: emptyProgram, settings: [], start, stop, latency: 0, columns: [], hasEvents: false };
}

/** Runs one mapping again and again, with changes. Whatever happens, `close` must be called. */
export class TrialStand {
  readonly warnings: Diagnostic[] = [];
  private loop: LoopPlan;
  private readonly runner: LoopRunner;
  private readonly scratch = scratchFolder();
  private original: Promise<Original> | undefined;

  constructor(
    private readonly checked: CheckedMapping,
    private readonly options: EngineOptions,
  ) {
    this.runner = new LoopRunner(options);
    this.loop = alone(checked);
    if (checked.mapping.system === undefined) return;
    try {
      const { plan, warnings } = planLoop([checked], {});
      this.loop = plan;
      this.warnings.push(...warnings);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      const finding = firstErrorOf(error);
      const message = `The model is tuned alone, since the built-in controller cannot run its system: ${finding.message}`;
      this.warnings.push({ ...finding, severity: 'warning', message });
    }
  }

  get hasController(): boolean {
    return this.loop.program !== emptyProgram;
  }

  /** A trial is the mapping's own text with the changes, so what is proposed is just what was measured. */
  async run(attempt: Attempt): Promise<{ ending: Ending; log: TrialLog }> {
    const { changes, stop, seconds, maxEvents, maxLag = Infinity, isSampled } = attempt;
    const { checked, loop } = this;
    const { component } = await changed(checked, changes);
    component.experiment.stop = stop;
    const latency = networkLatency * component.speed;
    const plan: LoopPlan = {
      ...loop,
      plants: [{ ...loop.plants[0]!, component }],
      stop,
      latency,
      columns: [],
      rows: isSampled ? { columns: [], step: (stop - loop.start) / rowCount } : undefined,
      trial: { seconds, maxEvents, maxLag },
    };
    this.original ??= cancellable(this.options.signal, () => unpackPlants([checked], join(this.scratch, 'fmu'))).then(
      (executable) => new Original(executable),
    );
    const { ending, listener } = await this.runner.run(
      plan,
      await this.original,
      () => new TrialLog(component, 2 * latency),
    );
    return { ending, log: listener };
  }

  async close(): Promise<void> {
    await this.runner.close();
    removeScratch(this.scratch);
  }
}
