// What every engine's process does, whatever its jobs. It is the only kind of process that loads an FMU's code.
import { fstatSync } from 'node:fs';
import { BadInput } from '../base/failure';
import { removeScratch } from '../base/files';
import { stopSignals } from '../base/stop-signals';
import { openLibraryPath } from '../fmi/archive/library-path';
import { JournalWriter } from '../records/journal/journal-writer';
import { failureAt, plainStatus } from '../records/journal/notices';
import type { Job, Order, Task } from './protocol';
import { startWatchdog } from './watchdog';

/** What the process's first file hands over. */
export interface Premises {
  scratch: string;
  /** The id of its process. */
  supervisor: number;
}

export interface Workplace {
  scratch: string;
  recorder: JournalWriter;
  /** Ends the process once nothing more is going on. */
  leave: () => void;
  /** Ends the process now, unless it is to stay for a further task. */
  endTask: () => void;
}

export type LoadJob = (task: Task, workplace: Workplace) => Job | Promise<Job>;

/** Tells for the last task what sets it apart from those that run other code. */
export type LastUse = () => string;

function leave(): void {
  // Sockets get a moment to close in good order.
  setTimeout(() => process.exit(), 300).unref();
  process.channel?.unref();
}

/** A pipe that Node has opened refuses what does not fit. Otherwise a slow reader of the log would look like an FMU that hangs. */
function keepLogFromBlocking(): void {
  if (process.platform === 'win32') return;
  const output = fstatSync(1);
  if (output.isFIFO() || output.isSocket()) process.stdout.on('error', () => undefined);
}

/** Follows the supervisor's orders until the process ends. */
export function serve({ scratch, supervisor }: Premises, loadJob: LoadJob): LastUse {
  let job: Job | undefined;
  let isStopped = false;
  let started = Promise.resolve();
  let use = '';

  async function perform(task: Task): Promise<void> {
    const { start } = 'loop' in task ? task.loop : 'component' in task ? task.component.experiment : task.plan;
    const recorder = new JournalWriter(task.turn ?? scratch);
    recorder.notice({ kind: 'status', status: plainStatus('loading', start) });
    recorder.flush();
    const endTask = (): void => {
      if (task.turn === undefined || isStopped) process.exit();
      recorder.close();
      job = undefined;
    };
    try {
      const { description, kind } = task.executable;
      use = `${description.system ? 'system' : description.majorVersion} ${kind}`;
      if (task.turn === undefined) openLibraryPath(task.executable);
      job = await loadJob(task, { scratch, recorder, leave, endTask });
    } catch (error) {
      recorder.notice({
        kind: 'ended',
        ending: { status: 'failed', error: failureAt(undefined, error), badInput: error instanceof BadInput },
      });
      recorder.flush();
      leave();
    }
    job?.run();
    if (isStopped) job?.stop();
  }

  function stop(): void {
    isStopped = true;
    if (job) job.stop();
    else leave();
  }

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
  // Node's own way out frees the arrays that other threads still use.
  process.on('beforeExit', () => process.exit());
  process.on('exit', () => {
    // With the supervisor gone, nobody else would.
    if (!process.connected) removeScratch(scratch);
  });
  keepLogFromBlocking();
  startWatchdog(scratch, supervisor);
  return () => use;
}
