// A thread of the engine's process. An engine that has lost its supervisor stops by itself, unless its FMU hangs.
import { rmSync } from 'node:fs';
import { workerData } from 'node:worker_threads';

const { scratch, supervisor } = workerData as { scratch: string; supervisor: number };
const sleep = (seconds: number): unknown =>
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1000 * seconds);

while (process.ppid === supervisor) sleep(0.3);
sleep(1.2);
try {
  rmSync(scratch, { recursive: true, force: true });
} finally {
  process.kill(process.pid, 'SIGKILL');
}
