// The engine's process: the only one that loads an FMU's code. Its argument is its scratch folder.
import { BadInput } from '../base/failure';
import { removeScratch } from '../base/files';
import { stopSignals } from '../base/stop-signals';
import { openLibraryPath } from '../fmi/archive/library-path';
import { printLog as log } from '../fmi/native/logging/log';
import { isDriven } from '../mapping/resolve/component';
import { JournalWriter } from '../records/journal/journal-writer';
import { failureAt, plainStatus } from '../records/journal/notices';
import { loadModel } from '../simulation/load-model';
import type { Job, Order, Task } from './protocol';
import { compileEarly } from './real-time/runtime-tuning';
import { SystemClock } from './system-clock';
import { SimulationJob } from './virtual-time/simulation-job';

const scratch = process.argv[2]!;
let job: Job | undefined;
let isStopped = false;
let use = '';

/** Tasks for which this is the same run much the same code. */
export const lastUse = (): string => use;

function exit(): void {
  // Sockets get a moment to close in good order.
  setTimeout(() => process.exit(), 300).unref();
  process.channel?.unref();
}

async function perform(task: Task): Promise<void> {
  const { start } = 'loop' in task ? task.loop : 'component' in task ? task.component.experiment : task.plan;
  const recorder = new JournalWriter(task.turn ?? scratch);
  recorder.notice({ kind: 'status', status: plainStatus('loading', start) });
  recorder.flush();
  try {
    const { executable } = task;
    const { majorVersion, system } = executable.description;
    use = ['loop' in task ? 'loop' : 'model', system ? 'system' : majorVersion, executable.kind].join(' ');
    if (task.turn === undefined) openLibraryPath(executable);
    if ('loop' in task) {
      const { loadLoop } = await import('./loop/load-loop');
      const executables = task.loop.plants.length > 1 ? executable.members : [executable];
      const ended = (): void => {
        if (task.turn === undefined || isStopped) process.exit();
        recorder.close();
        job = undefined;
      };
      const surroundings = { clock: new SystemClock(), recorder, log, scratch, ended };
      const { loop } = task;
      job = loop.trial
        ? await (await import('./loop/trial/load-trial')).loadTrial(loop, loop.trial, executable, surroundings)
        : loadLoop(loop, executables, surroundings);
    } else if (task.kind === 'simulate') {
      const model = loadModel({ ...task.plan, executable, looksAhead: false, usesThreads: true }, log);
      const ended = (): void => {
        model.close();
        process.exit();
      };
      job = new SimulationJob(model, task.plan, { clock: new SystemClock(), recorder, ended });
    } else if (isDriven(task.component)) {
      const { loadDriven } = await import('./driven/load-driven');
      job = loadDriven(task.component, executable, { recorder, ended: exit, log });
    } else {
      compileEarly();
      const { realTimeJob } = await import('./real-time/real-time-job');
      const { component, isHeld, test } = task;
      job = await realTimeJob(component, executable, { recorder, ended: exit, log, scratch, isHeld, test });
    }
  } catch (error) {
    recorder.notice({
      kind: 'ended',
      ending: { status: 'failed', error: failureAt(undefined, error), badInput: error instanceof BadInput },
    });
    recorder.flush();
    exit();
  }
  job?.run();
  if (isStopped) job?.stop();
}

function stop(): void {
  isStopped = true;
  if (job) job.stop();
  else exit();
}

let started = Promise.resolve();
process.on('message', (order: Order) => {
  if (order.kind === 'stop') stop();
  else if (order.kind === 'release') void started.then(() => job?.release?.());
  else if (order.kind === 'set') void started.then(() => job?.set?.(order.assignment));
  else if (order.kind === 'ask') void started.then(() => job?.ask?.(order));
  else if (order.kind === 'pause') void started.then(() => job?.setPaused?.(order.isPaused));
  else if (order.kind === 'mail') void started.then(() => job?.readMail?.());
  else if (order.kind === 'step') void started.then(() => job?.beginStep?.(order.step));
  else started = perform(order);
});
for (const event of [...stopSignals, 'disconnect']) process.on(event, stop);
// What the journal cannot carry, such as its own failure.
process.on('uncaughtException', (error) => process.send?.(failureAt(undefined, error), () => process.exit(1)));
process.on('exit', () => {
  // With the supervisor gone, nobody else would.
  if (!process.connected) removeScratch(scratch);
});
