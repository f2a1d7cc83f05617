import assert from 'node:assert/strict';
import { chmodSync, readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CacheEntry, cacheFolder } from '../../src/base/code-cache/cache-entry';
import { newFolder, writeFile } from '../support/files';

const compiled = { code: Buffer.from('first\nsecond'), uses: ['--stop .fmu'] };
const entryIn = (folder: string, text = 'a + b', name = 'bundle') =>
  new CacheEntry(folder, name, { file: '/dist/bundle.js', text: Buffer.from(text) });

function written() {
  const folder = join(newFolder(), 'fmublock');
  entryIn(folder).write(() => compiled);
  return { folder, file: join(folder, readdirSync(folder)[0]!) };
}

/** Does something as another user would see it. */
function asAnotherUser<T>(action: () => T): T {
  const own = Object.getOwnPropertyDescriptor(process, 'geteuid')!;
  const other = process.geteuid!() + 1;
  process.geteuid = () => other;
  try {
    return action();
  } finally {
    Object.defineProperty(process, 'geteuid', own);
  }
}

describe('the cache of compiled code', () => {
  it('gives back what it got, and keeps it private', () => {
    const { folder, file } = written();
    assert.deepEqual(entryIn(folder).read(), compiled);
    assert.deepEqual([statSync(folder).mode & 0o777, statSync(file).mode & 0o777], [0o700, 0o600]);
  });

  it('has nothing for another text of the same length', () => {
    assert.equal(entryIn(written().folder, 'a - b').read(), undefined);
  });

  it('has nothing once a byte has changed, or the file is cut short', () => {
    const { folder, file } = written();
    const bytes = readFileSync(file);
    for (let at = 0; at < bytes.length; at++) {
      for (const damaged of [bytes.with(at, bytes[at]! ^ 1), bytes.subarray(0, at)]) {
        writeFileSync(file, damaged);
        assert.equal(entryIn(folder).read(), undefined);
      }
    }
  });

  it('reads no file that others own or may write', () => {
    const { folder, file } = written();
    assert.equal(
      asAnotherUser(() => entryIn(folder).read()),
      undefined,
    );
    chmodSync(file, 0o620);
    assert.equal(entryIn(folder).read(), undefined);
  });

  it("writes nothing into another user's folder, and passes over one that cannot be made", () => {
    const home = newFolder();
    asAnotherUser(() => entryIn(join(home, '.cache/fmublock')).write(() => compiled));
    assert.deepEqual(readdirSync(home), []);
    const entry = entryIn(join(writeFile('file', ''), 'fmublock'));
    entry.write(() => compiled);
    assert.equal(entry.read(), undefined);
  });

  it('removes its own entries after a month, and no other file', () => {
    const { folder, file } = written();
    for (const old of [file, writeFile('notes.txt', '', folder)]) utimesSync(old, 0, 0);
    entryIn(folder, 'c', 'later').write(() => compiled);
    assert.match(readdirSync(folder).sort().join(), /^later\.\w+\.v8,notes\.txt$/);
  });

  it('lies among the caches of the user, unless it is switched off', () => {
    assert.equal(cacheFolder({ HOME: '/home/a', XDG_CACHE_HOME: 'relative' }), '/home/a/.cache/fmublock');
    assert.equal(cacheFolder({ HOME: '/home/a', XDG_CACHE_HOME: '/caches' }), '/caches/fmublock');
    assert.equal(cacheFolder({ HOME: '/home/a', NODE_DISABLE_COMPILE_CACHE: '1' }), undefined);
    assert.equal(cacheFolder({}), undefined);
  });
});
