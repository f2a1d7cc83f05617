import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { BadInput } from '../../base/failure';
import { writing } from '../../base/files';
import type { Fmu } from '../archive/fmu';
import { hostPlatforms, libraryExtension } from '../archive/host';
import { cancelSignal } from '../archive/preparation';
import { readBuild, type SourceSet } from './build-description';
import { isMicrosoft, runCompiler } from './c-compiler';
import { fmiHeaders } from './headers';

const isCpp = (file: string, { language = '' }: SourceSet): boolean =>
  /\.(cc|cpp|cxx|c\+\+)$/i.test(file) || (/^c\+\+/i.test(language) && !file.endsWith('.c'));

function optionsFor(compiler: string, set: SourceSet): string[] {
  // Without a compiler's name, the options tell by their form whose they are.
  const areMicrosofts = set.compiler
    ? /^(visual|msvc|cl$)/i.test(set.compiler)
    : set.options.some((option) => /^\/\w+(:|$)/.test(option));
  return areMicrosofts === isMicrosoft(compiler) ? set.options : [];
}

/** As in an exported device, each operation rounds by itself. Warnings are of no use to whoever only runs the FMU. */
function compiling(compiler: string, set: SourceSet, file: string, headers: string, object: string): string[] {
  const own = [
    ...['.', ...set.includeFolders, headers].map((folder) => `-I${folder}`),
    ...set.definitions.map((definition) => `-D${definition}`),
    ...optionsFor(compiler, set),
  ];
  if (isMicrosoft(compiler))
    return ['/nologo', '/w', '/O2', '/fp:precise', '/EHsc', ...own, '/c', `./${file}`, `/Fo${object}`];
  const usual = ['-w', '-O2', '-fno-strict-aliasing', '-ffp-contract=off', '-fPIC'];
  const year = /^c\+\+ ?(\d\d)$/i.exec(set.language ?? '')?.[1];
  const language = isCpp(file, set) ? ['-xc++', ...(year ? [`-std=gnu++${year}`] : [])] : [];
  return [...usual, ...language, ...own, '-c', `./${file}`, '-o', object];
}

function linking(compiler: string, objects: string[], libraries: string[], folders: string[], out: string): string[] {
  if (isMicrosoft(compiler)) {
    const names = libraries.map((name) => `${name.replace(/\.lib$/i, '')}.lib`);
    return ['/nologo', '/LD', ...objects, ...names, `/Fe${out}`, '/link', ...folders.map((it) => `/LIBPATH:${it}`)];
  }
  const linked = libraries.map(
    (name) =>
      folders.map((folder) => join(folder, name)).find((path) => /\.(a|o)$/.test(path) && existsSync(path)) ??
      `-l${name.replace(/^lib(.+?)(\.(a|so|dylib))?$/, '$1')}`,
  );
  // A function that no source defines is named now, and does not end the run later.
  const complete = process.platform === 'linux' ? ['-Wl,--no-undefined', '-pthread', '-ldl'] : [];
  return ['-shared', ...objects, '-o', out, ...folders.map((it) => `-L${it}`), ...linked, '-lm', ...complete];
}

/** Compiles the sources of an FMU that is unpacked in `folder`. Returns the path of the new binary in it. */
export async function compileSources(fmu: Fmu, kind: 'me' | 'cs', folder: string, compiler: string): Promise<string> {
  const { majorVersion, interfaces } = fmu.description;
  const { sets, libraries } = await readBuild(fmu, kind);
  const platforms = hostPlatforms(majorVersion).map((platform) => join('binaries', platform));
  const binary = join(platforms[0]!, basename(interfaces[kind]!.identifier) + libraryExtension);
  const [sources, work] = [join(folder, 'sources'), join(folder, 'fmublock-build')];
  writing(folder, () => {
    for (const it of [work, dirname(join(folder, binary))]) mkdirSync(it, { recursive: true });
    for (const [name, text] of Object.entries(fmiHeaders(majorVersion === 2 ? 2 : 3)))
      writeFileSync(join(work, name), text);
  });

  // Some exporters list headers among the sources.
  const units = sets.flatMap((set) => set.files.filter((it) => !/\.h(pp)?$/i.test(it)).map((file) => ({ set, file })));
  const objects = units.map((_, i) => join(work, `${i}.${isMicrosoft(compiler) ? 'obj' : 'o'}`));
  const needsCpp = !isMicrosoft(compiler) && units.some(({ file, set }) => isCpp(file, set));
  const runtime = needsCpp ? [process.platform === 'darwin' ? 'c++' : 'stdc++'] : [];
  const libraryFolders = [...platforms.map((it) => join(folder, it)), sources];
  const commands = [
    ...units.map(({ file, set }, i) => compiling(compiler, set, file, work, objects[i]!)),
    linking(compiler, objects, [...libraries, ...runtime], libraryFolders, join(folder, binary)),
  ];

  const signal = cancelSignal();
  for (const args of commands) {
    const objection = await runCompiler(compiler, args, {
      cwd: sources,
      env: { ...process.env, TMPDIR: work },
      signal,
    });
    if (signal?.aborted) break;
    if (objection !== undefined) {
      throw new BadInput(
        `${basename(fmu.file)} has no binary for this machine, and ${basename(compiler)} cannot compile its sources: ${objection}`,
      );
    }
  }
  return binary;
}
