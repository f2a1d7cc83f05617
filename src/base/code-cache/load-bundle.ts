import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { Script } from 'node:vm';
import { CacheEntry, cacheFolder } from './cache-entry';

/**
 * V8 compiles a function when it is first called, so the code that one run leaves serves only runs like it. Each
 * `command` has its own, and each new `use` of that command adds to it.
 */
export interface Purpose {
  command: string;
  /** Asked when the process ends. */
  use(): string;
}

const maxUses = 50;
const loaded = new Map<string, { exports: unknown }>();

/**
 * Like `require`, for a bundle in the folder of this one. It keeps the compiled code in the user's cache, which saves
 * most of the time of a start. So it does for the bundles that this one requires.
 */
export function loadBundle(file: string, purpose: Purpose): unknown {
  const folder = cacheFolder();
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  if (folder === undefined) return require(file);
  if (loaded.has(file)) return loaded.get(file)!.exports;

  const text = readFileSync(file);
  const entry = new CacheEntry(folder, `${basename(file, '.js')}-${purpose.command}`, { file, text });
  const kept = entry.read();
  const source = `(function (exports, require, module, __filename, __dirname) {${text.toString()}\n})`;
  const script = new Script(source, { filename: file, cachedData: kept?.code });
  const uses = kept && !script.cachedDataRejected ? kept.uses : [];
  process.once('exit', (code) => {
    const use = purpose.use();
    if (code === 0 && uses.length < maxUses && !uses.includes(use))
      entry.write(() => ({ code: script.createCachedData(), uses: [...uses, use] }));
  });

  const module = { exports: {} };
  loaded.set(file, module);
  const load = (name: string): unknown =>
    // eslint-disable-next-line @typescript-eslint/no-require-imports
    name.startsWith('./') ? loadBundle(join(dirname(file), name), purpose) : require(name);
  const run = script.runInThisContext() as (...surroundings: unknown[]) => void;
  run.call(
    module.exports,
    module.exports,
    Object.assign(load, { resolve: require.resolve }),
    module,
    file,
    dirname(file),
  );
  return module.exports;
}
