import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { basename, delimiter, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { causeOf, Failure } from '../base/failure';
import { hostPlatforms, libraryExtension } from '../fmi/platform';

/** A C compiler, and what it builds for. */
export interface Compiler {
  program: string;
  extension: string;
  /** The folder under `binaries/`. */
  platform(majorVersion: number): string;
}

function locate(program: string): string | undefined {
  const names = process.platform === 'win32' ? [`${program}.exe`, program] : [program];
  const folders = basename(program) === program ? (process.env.PATH ?? '').split(delimiter).filter(Boolean) : ['.'];
  return folders.flatMap((folder) => names.map((name) => resolve(folder, name))).find((path) => existsSync(path));
}

/** The named compiler, or `CC`, or the first of the usual ones. Undefined if none is named and there is none. */
export function findCompiler(named = process.env.CC || undefined): Compiler | undefined {
  const program = (named ? [named] : ['cc', 'gcc', 'clang', 'cl']).map(locate).find(Boolean);
  return program
    ? { program, extension: libraryExtension, platform: (version) => hostPlatforms(version)[0] }
    : undefined;
}

export function hostCompiler(named?: string): Compiler {
  const compiler = findCompiler(named);
  if (compiler) return compiler;
  throw new Failure(`There is no C compiler named ${named ?? (process.env.CC || 'cc')}. Install one, or name another.`);
}

export function windowsCompiler(): Compiler {
  const name = 'x86_64-w64-mingw32-gcc';
  const program = locate(name);
  if (!program) throw new Failure(`A Windows binary needs MinGW's ${name}, which is not on the PATH. Install it.`);
  return { program, extension: '.dll', platform: (version) => (version < 3 ? 'win64' : 'x86_64-windows') };
}

/** Each operation rounds by itself, so that all compilers give the same numbers. */
function argumentsOf({ program, extension }: Compiler, sources: string[], library: string): string[] {
  if (/^(clang-)?cl(\.exe)?$/i.test(basename(program)))
    return ['/nologo', '/O2', '/fp:precise', '/LD', ...sources, `/Fe${library}`];
  const own = extension === '.dll' ? ['-static-libgcc'] : ['-fPIC', '-fvisibility=hidden', '-lm'];
  return ['-std=c99', '-O2', '-ffp-contract=off', '-shared', ...sources, '-o', library, ...own];
}

/** Compiles the sources in `folder`, and returns the path of the library. */
export async function compile(compiler: Compiler, folder: string, sources: string[]): Promise<string> {
  const library = `binary${compiler.extension}`;
  try {
    await promisify(execFile)(compiler.program, argumentsOf(compiler, sources, library), {
      cwd: folder,
      maxBuffer: 2 ** 26,
    });
  } catch (error) {
    const { stdout = '', stderr = '' } = error as { stdout?: string; stderr?: string };
    throw new Failure(
      `${basename(compiler.program)} cannot compile the model: ${(stderr + stdout).trim().slice(0, 2000) || causeOf(error)}`,
    );
  }
  if (!existsSync(join(folder, library)))
    throw new Failure(`${basename(compiler.program)} made no library. Is it a C compiler?`);
  return join(folder, library);
}
