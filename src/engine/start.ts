// The first file of the engine's process. It stays small, since Node compiles it anew at each start.
// Its arguments are the scratch folder, and the kind of the tasks to come.
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { loadBundle } from '../base/code-cache/load-bundle';
import type * as Main from './main';

const [scratch, kind] = process.argv.slice(2);
const main = join(__dirname, 'engine-main.js');

// A thread takes as long to start as the rest does, and the process cannot end before it has.
new Worker(join(__dirname, 'watchdog.js'), { workerData: { scratch, supervisor: process.ppid } }).unref();

if (kind === 'simulate') {
  const { lastUse } = loadBundle(main, { command: kind, use: (): string => lastUse() }) as typeof Main;
} else {
  // Real time has V8 compile each function to machine code at its first call, which code from a cache would escape.
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  require(main);
}
