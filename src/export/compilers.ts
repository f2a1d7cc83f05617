import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Failure } from '../base/failure';
import { hostPlatforms, libraryExtension } from '../fmi/archive/host';
import { locateProgram } from '../base/programs';
import { isMicrosoft, locateCompiler, runCompiler } from '../fmi/source/c-compiler';

/** A C compiler, and what it builds for. */
export interface Compiler {
  program: string;
  extension: string;
  /** The folder under `binaries/`. */
  platform(majorVersion: number): string;
}

/** The named compiler, or `CC`, or the first of the usual ones. Undefined if none is named and there is none. */
export function findCompiler(named?: string): Compiler | undefined {
  const program = locateCompiler(named);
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
  const program = locateProgram(name);
  if (!program) throw new Failure(`A Windows binary needs MinGW's ${name}, which is not on the PATH. Install it.`);
  return { program, extension: '.dll', platform: (version) => (version < 3 ? 'win64' : 'x86_64-windows') };
}

/** Each operation rounds by itself, so that all compilers give the same numbers. */
function argumentsOf(
  { program, extension }: Compiler,
  sources: string[],
  library: string,
  windowsLibraries: string[],
): string[] {
  if (isMicrosoft(program))
    return [
      '/nologo',
      '/O2',
      '/fp:precise',
      '/LD',
      ...sources,
      ...windowsLibraries.map((name) => `${name}.lib`),
      `/Fe${library}`,
    ];
  const own =
    extension === '.dll'
      ? ['-static-libgcc', ...windowsLibraries.map((name) => `-l${name}`)]
      : ['-fPIC', '-fvisibility=hidden', '-lm'];
  return ['-std=c99', '-O2', '-ffp-contract=off', '-shared', ...sources, '-o', library, ...own];
}

/** Compiles the sources in `folder`, and returns the path of the library. */
export async function compile(
  compiler: Compiler,
  folder: string,
  sources: string[],
  windowsLibraries: string[] = [],
): Promise<string> {
  const library = `binary${compiler.extension}`;
  const objection = await runCompiler(compiler.program, argumentsOf(compiler, sources, library, windowsLibraries), {
    cwd: folder,
  });
  if (objection !== undefined)
    throw new Failure(`${basename(compiler.program)} cannot compile the model: ${objection}`);
  if (!existsSync(join(folder, library)))
    throw new Failure(`${basename(compiler.program)} made no library. Is it a C compiler?`);
  return join(folder, library);
}
