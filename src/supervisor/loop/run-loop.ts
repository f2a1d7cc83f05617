import type { LoopPlan } from '../../engine/protocol';
import { runsFolderOf } from '../../records/run-folder/past-runs';
import { freshRunFolder, RunWriter } from '../../records/run-folder/run-writer';
import { EngineProcess, type EngineListener } from '../engine-process';
import { Recording } from '../real-time/recording';
import type { RunOptions, RunResult } from '../real-time/run-component';
import { loopSetup, loopTask } from './loop-task';
import type { PlannedLoop } from './plan-loop';

export interface LoopRunOptions extends Omit<RunOptions, 'controller'> {
  /** Gets the rows, and the notices too. */
  rows?: EngineListener;
  timeout?: number;
}

/** Runs a loop to its end, into a run folder. It throws only if the run cannot begin; no folder is made then. */
export function runLoop({ mappings, plan }: PlannedLoop, options: LoopRunOptions): Promise<RunResult> {
  const loop: LoopPlan = { ...plan, hasEvents: true, isLive: options.live !== undefined };
  const { document, component } = mappings[0]!;
  return EngineProcess.lend(options, async (engine) => {
    const task = await loopTask(mappings, loop, engine.fmuFolder, options.timeout);
    const setup = loopSetup(loop);
    const writer = new RunWriter(options.out ?? freshRunFolder(runsFolderOf(document.file), setup.name), setup);
    const recording = new Recording(writer, setup.virtual ? undefined : component.budget.delay, options);
    options.live?.prepare(engine, loop.speed);
    engine.launch(writer.log, task.kind);
    const performed = engine.perform(task, {
      event: (record, values) => recording.event(record, values),
      row: (row) => options.rows?.row?.(row),
      notice(notice) {
        recording.notice(notice);
        options.rows?.notice(notice);
      },
      flush() {
        recording.flush();
        options.rows?.flush();
      },
    });
    options.live?.attach(engine);
    options.onLaunch?.((assignment) => engine.send({ kind: 'set', assignment }));
    const ending = await performed;
    return { folder: writer.folder, summary: recording.close(ending), badInput: ending.badInput ?? false };
  });
}
