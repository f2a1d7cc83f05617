// The engine's process: the only one that loads an FMU's code. Its argument is its scratch folder.
import { rmSync, writeSync } from 'node:fs';
import { BadInput, codeOf } from '../base/failure';
import { loadModel } from '../simulation/load-model';
import { JournalWriter } from './journal';
import { failureAt, plainStatus, type Job, type Order, type Task } from './protocol';
import { SimulationJob } from './simulation-job';
import { systemClock } from './system-clock';

const scratch = process.argv[2]!;
let job: Job | undefined;

function log(line: string): void {
  try {
    writeSync(1, `${line}\n`);
  } catch (error) {
    // Nobody reads the log, or not that fast.
    if (codeOf(error) !== 'EAGAIN' && codeOf(error) !== 'EPIPE') throw error;
  }
}

function exit(): void {
  // Sockets get a moment to close in good order.
  setTimeout(() => process.exit(), 300).unref();
  process.channel?.unref();
}

async function perform(task: Task): Promise<void> {
  const { experiment, solver } = task.kind === 'run' ? task.component : task.plan;
  const recorder = new JournalWriter(scratch);
  recorder.notice({ kind: 'status', status: plainStatus('loading', experiment.start) });
  recorder.flush();
  try {
    const looksAhead = task.kind === 'run' && task.component.sync.mode === 'predictive';
    const model = loadModel({ executable: task.executable, experiment, solver, looksAhead }, log);
    const ended = (): void => {
      model.close();
      if (task.kind === 'simulate') process.exit();
      exit();
    };
    const surroundings = { clock: systemClock, recorder, ended };
    if (task.kind === 'simulate') {
      job = new SimulationJob(model, task.plan, surroundings);
    } else {
      const [{ Engine }, { createChannel }] = await Promise.all([import('./engine'), import('../channels/protocols')]);
      job = new Engine(task.component, model, { ...surroundings, createChannel });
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
}

function stop(): void {
  if (job) job.stop();
  else exit();
}

let started = Promise.resolve();
process.on('message', (order: Order) => {
  if (order.kind === 'stop') stop();
  else if (order.kind === 'set') void started.then(() => job?.set?.(order.assignment));
  else started = perform(order);
});
process.on('SIGINT', stop).on('SIGTERM', stop).on('SIGHUP', stop).on('disconnect', stop);
process.on('exit', () => {
  // With the supervisor gone, nobody else would.
  if (!process.connected) rmSync(scratch, { recursive: true, force: true });
});
