// The engine's process: the only one that loads an FMU's code. Its standard output is the run's model.log.
import { rmSync, writeSync } from 'node:fs';
import { BadInput, diagnosticsOf } from '../base/failure';
import { createChannel } from '../channels/protocols';
import { loadModel } from '../simulation/load-model';
import { Engine } from './engine';
import { JournalWriter } from './journal';
import type { Order } from './protocol';
import { systemClock } from './system-clock';

let engine: Engine | undefined;
let scratchFolder: string | undefined;

function log(line: string): void {
  writeSync(1, `${line}\n`);
}

function exit(): void {
  // Sockets get a moment to close in good order.
  setTimeout(() => process.exit(), 300).unref();
  process.channel?.unref();
}

function run({ component, executable, scratch }: Order & { kind: 'run' }): void {
  const { experiment, solver, sync } = component;
  const recorder = new JournalWriter(scratch);
  scratchFolder = scratch;
  recorder.notice({
    kind: 'status',
    status: { phase: 'loading', time: experiment.start, waiting: [], channels: [], late: 0, unapplied: 0 },
  });
  recorder.flush();
  try {
    const model = loadModel({ executable, experiment, solver, looksAhead: sync.mode === 'predictive' }, log);
    const ended = (): void => {
      model.close();
      exit();
    };
    engine = new Engine(component, model, { clock: systemClock, createChannel, recorder, ended });
  } catch (error) {
    const { message } = diagnosticsOf(error)[0]!;
    recorder.notice({
      kind: 'ended',
      ending: { status: 'failed', error: message, badInput: error instanceof BadInput },
    });
    recorder.flush();
    exit();
  }
  engine?.run();
}

function stop(): void {
  if (engine) engine.stop();
  else exit();
}

process.on('message', (order: Order) => (order.kind === 'run' ? run(order) : stop()));
process.on('SIGINT', stop).on('SIGTERM', stop).on('SIGHUP', stop).on('disconnect', stop);
process.on('exit', () => {
  // With the supervisor gone, nobody else would.
  if (!process.connected && scratchFolder) rmSync(scratchFolder, { recursive: true, force: true });
});
