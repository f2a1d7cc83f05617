// An engine that has lost its supervisor stops by itself, unless its FMU hangs. Then another thread ends it.
import { join } from 'node:path';
import { globalAddress, globalFunction } from '../fmi/native/c-runtime';
import { hasCallTables } from '../fmi/native/calls/call-table';
import { repeatOnThread } from '../fmi/native/calls/call-thread';

/** In microseconds: how long the engine has for stopping by itself. */
const grace = 1_500_000;

/** Returns false if it cannot be had. It takes Linux 5.3, where a process can be waited for like a file. */
function watchNatively(scratch: string, supervisor: number): boolean {
  if (!hasCallTables) return false;
  const [openProcess, readable, deepestFirstWithoutLinks, kill] = [434, 1, 8 | 1, 9];
  const file = globalFunction('long syscall(long, long, long)')(openProcess, supervisor, 0) as number;
  if (file < 0) return false;
  return repeatOnThread(
    { name: 'poll', args: [Int32Array.of(file, readable), 1, -1], isCondition: true },
    { name: 'usleep', args: [grace] },
    { name: 'nftw', args: [Buffer.from(`${scratch}\0`), globalAddress('remove'), 16, deepestFirstWithoutLinks] },
    { name: 'kill', args: [process.pid, kill] },
  );
}

export function startWatchdog(scratch: string, supervisor: number): void {
  if (watchNatively(scratch, supervisor)) return;
  const { Worker } = process.getBuiltinModule('node:worker_threads');
  new Worker(join(__dirname, 'watchdog.js'), { workerData: { scratch, supervisor } }).unref();
}
