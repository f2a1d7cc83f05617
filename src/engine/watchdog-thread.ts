// What `watchdog.ts` does, as a thread of Node's. On Windows the system ends an engine with its supervisor.
import { workerData } from 'node:worker_threads';
import { pause, removeScratch } from '../base/files';

const { scratch, supervisor } = workerData as { scratch: string; supervisor: number };

while (process.ppid === supervisor) pause(0.5);
pause(1);
removeScratch(scratch);
process.kill(process.pid, 'SIGKILL');
