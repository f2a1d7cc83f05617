/*
 * The first file of the engine's process. It stays small, since Node compiles it anew at each start. Its arguments are the
 * scratch folder and the kind of engine.
 *
 * Each kind has a bundle of its own, which is quicker to load. Those for virtual time should have no `import()`: it turns
 * the constants of each file that it reaches into variables, which V8 then has to read at each use.
 */
import { join } from 'node:path';
import { loadBundle } from '../base/code-cache/load-bundle';
import type * as Bundle from './main';
import type { EngineKind } from './protocol';

const [scratch, kind] = process.argv.slice(2) as [string, EngineKind];
const supervisor = process.ppid;

function load(file: string): unknown {
  if (kind !== 'run') return loadBundle(file, { command: kind, use: () => lastUse() });
  // Real time has V8 compile each function to machine code at its first call, which code from a cache would escape.
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  return require(file);
}

const { main } = load(join(__dirname, `engine-${kind}.js`)) as typeof Bundle;
const lastUse = main({ scratch, supervisor });
