import {
  closeSync,
  existsSync,
  fstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
  type Stats,
} from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { crc32 } from 'node:zlib';

/** What V8 has compiled of a bundle, and the uses of the program that this covers. */
export interface CompiledCode {
  code: Buffer;
  uses: string[];
}

/** In milliseconds. Each installation and each version of Node has entries of its own, which outlive it. */
const longestLife = 30 * 86_400_000;
const entryName = /^[a-z-]+\.[0-9a-f]+\.v8(\.\d+)?$/;

/** Undefined if the user has no folder for caches, or wants no compiled code kept. */
export function cacheFolder(env = process.env): string | undefined {
  if (env.NODE_DISABLE_COMPILE_CACHE || env.NODE_V8_COVERAGE) return undefined;
  const inHome = env.HOME && join(env.HOME, process.platform === 'darwin' ? 'Library/Caches' : '.cache');
  const usual = process.platform === 'win32' ? env.LOCALAPPDATA : inHome;
  const caches = [env.XDG_CACHE_HOME, usual].find((path) => path && isAbsolute(path));
  return caches && join(caches, 'fmublock');
}

/** Windows has no such owners, and keeps each user's folder private by itself. */
const isOwn = ({ uid }: Stats): boolean => !process.geteuid || uid === process.geteuid();
const isPrivate = (file: Stats): boolean => !process.geteuid || (isOwn(file) && (file.mode & 0o022) === 0);

/** Under `sudo` the home may be another user's, who could not remove what root leaves there. */
function liesInOwnFolder(path: string): boolean {
  const parent = dirname(path);
  return existsSync(parent) || parent === path ? isOwn(statSync(parent)) : liesInOwnFolder(parent);
}

/**
 * One file of the cache: a checksum of the rest, a line of JSON, and the code. V8 would run code that is damaged, or
 * that comes from another text of the same length, so all of that is checked here. Nothing that goes wrong is an error.
 */
export class CacheEntry {
  private readonly file: string;
  private readonly origin: string;

  constructor(folder: string, name: string, bundle: { file: string; text: Buffer }) {
    const { node, v8, electron } = process.versions;
    const runtime = [bundle.file, process.execPath, process.arch, node, v8, electron, ...process.execArgv].join();
    this.file = join(folder, `${name}.${crc32(runtime + (process.env.NODE_OPTIONS ?? '')).toString(16)}.v8`);
    this.origin = [runtime, bundle.text.length, crc32(bundle.text)].join();
  }

  read(): CompiledCode | undefined {
    try {
      const bytes = this.privateBytes();
      if (bytes?.readUInt32LE() !== crc32(bytes?.subarray(4) ?? '')) return undefined;
      const codeStart = bytes.indexOf('\n', 4) + 1;
      const { origin, uses } = JSON.parse(bytes.toString('utf8', 4, codeStart)) as { origin: string; uses: string[] };
      return origin === this.origin ? { code: bytes.subarray(codeStart), uses } : undefined;
    } catch {
      return undefined;
    }
  }

  /** Whoever can write this file can run code as its reader. */
  private privateBytes(): Buffer | undefined {
    const handle = openSync(this.file, 'r');
    try {
      return isPrivate(fstatSync(handle)) ? readFileSync(handle) : undefined;
    } finally {
      closeSync(handle);
    }
  }

  /** `compiled` takes a while, and is called only if there is a place for its result. */
  write(compiled: () => CompiledCode): void {
    const [folder, draft] = [dirname(this.file), `${this.file}.${process.pid}`];
    try {
      if (!liesInOwnFolder(this.file)) return;
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      const handle = openSync(draft, 'wx', 0o600);
      try {
        try {
          writeFileSync(handle, this.bytesOf(compiled()));
        } finally {
          closeSync(handle);
        }
        renameSync(draft, this.file);
      } finally {
        rmSync(draft, { force: true });
      }
      removeOldEntries(folder);
    } catch {
      // The next start compiles the bundle again.
    }
  }

  private bytesOf({ code, uses }: CompiledCode): Buffer {
    const bytes = Buffer.concat([
      Buffer.alloc(4),
      Buffer.from(`${JSON.stringify({ origin: this.origin, uses })}\n`),
      code,
    ]);
    bytes.writeUInt32LE(crc32(bytes.subarray(4)));
    return bytes;
  }
}

function removeOldEntries(folder: string): void {
  for (const name of readdirSync(folder).filter((it) => entryName.test(it)))
    if (statSync(join(folder, name)).mtimeMs < Date.now() - longestLife) rmSync(join(folder, name));
}
