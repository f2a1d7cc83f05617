// A thread of the engine's process. An engine that has lost its supervisor stops by itself, unless its FMU hangs.
// On Windows the system ends it with its supervisor.
import { workerData } from 'node:worker_threads';
import { pause, removeScratch } from '../base/files';

const { scratch, supervisor } = workerData as { scratch: string; supervisor: number };

while (process.ppid === supervisor) pause(0.5);
pause(1);
removeScratch(scratch);
process.kill(process.pid, 'SIGKILL');
