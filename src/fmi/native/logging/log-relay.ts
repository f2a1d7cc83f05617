/*
 * koffi runs a callback on the thread that registered it, and makes any other caller wait for that. While the engine's
 * thread is inside an FMU, it could never serve one of the FMU's threads. So a thread that does nothing else registers the
 * logger, and prints the messages.
 */
import { join } from 'node:path';
import type { LogRelay, NamedReference } from './log';
import type { LogConnection, LogRequest } from './log-protocol';

/** Most runs need no thread, and would start later for loading this. */
const threads = () => process.getBuiltinModule('node:worker_threads');

/** In milliseconds. */
const patience = 30_000;
let connection: LogConnection | undefined;

function connect(): LogConnection {
  const { MessageChannel, Worker } = threads();
  const { port1, port2 } = new MessageChannel();
  const answered = new Int32Array(new SharedArrayBuffer(4));
  const workerData: LogConnection = { port: port2, answered };
  new Worker(join(__dirname, 'log-thread.js'), { workerData, transferList: [port2] })
    .on('message', (error: Error) => {
      throw error;
    })
    .unref();
  return { port: port1, answered };
}

function ask({ port, answered }: LogConnection, request: LogRequest): unknown {
  Atomics.store(answered, 0, 0);
  port.postMessage(request);
  // A wake-up that was meant for the last request may come late.
  while (Atomics.load(answered, 0) === 0)
    if (Atomics.wait(answered, 0, 0, patience) === 'timed-out') throw new Error('The thread for logs does not answer.');
  return threads().receiveMessageOnPort(port)!.message;
}

/** A log whose lines are printed after `prefix`. The thread starts now, but is waited for only once it is needed. */
export function relayedLog(all: readonly NamedReference[], prefix: string): LogRelay {
  const thread = (connection ??= connect());
  const variables = all.map(({ name, storage, reference }) => ({ name, storage, reference }));
  let id: number | undefined;
  const log = (): number => (id ??= ask(thread, { kind: 'open', variables, prefix }) as number);
  return {
    logger: (logger) => ask(thread, { kind: 'logger', log: log(), logger }) as bigint,
    lastProblem: () => ask(thread, { kind: 'lastProblem', log: log() }) as string,
  };
}
