// The command's first file. It stays small, since Node compiles it anew at each start.
import { extname, join } from 'node:path';
import { startEarlyEngine, type EarlyEngine } from '../api/early-engine';
import { loadBundle } from '../base/code-cache/load-bundle';
import { stopSignals } from '../base/stop-signals';
import type * as Main from './main';

const [first = '', ...words] = process.argv.slice(2);

/** Which code a command runs depends on its options, and on the kinds of its files. */
function use(): string {
  const kinds = words.map((word) => /^--[a-z-]+/.exec(word)?.[0] ?? /^\.[a-z]+$/.exec(extname(word))?.[0] ?? '');
  return [...new Set(kinds)].sort().join(' ');
}

/** The engine starts on another core while this process loads. If the arguments are wrong, that was in vain. */
function startEngine(): EarlyEngine | undefined {
  // A signal must not leave the engine's folder behind. It now waits for the event loop, and by then the command listens.
  for (const signal of stopSignals) process.on(signal, () => undefined);
  return startEarlyEngine();
}

const simulatesModel = first === 'simulate' && !words.some((word) => /\.jsonc?$/i.test(word));
const engine = simulatesModel ? startEngine() : undefined;
const bundle = join(__dirname, simulatesModel ? 'cli-model.js' : 'cli-main.js');
const { main } = loadBundle(bundle, { command: /^[a-z]{1,20}$/.test(first) ? first : 'none', use }) as typeof Main;
// All is written by then, and Node need not take its heap apart.
process.once('beforeExit', () => process.exit());
void main(engine).finally(() => engine?.close());
