import { cpSync, mkdirSync, readdirSync, readFileSync, rmdirSync, symlinkSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { BadInput } from '../../base/failure';
import { writing } from '../../base/files';
import { hostPlatforms, libraryExtension, libraryPathVariable } from './host';

/** On Linux the binaries themselves are told where their libraries are, and the search path only backs that up. */
const isLinux = process.platform === 'linux';
/** Compilers' runtimes, whose versions can stand in for each other. */
const compilerRuntime =
  /^(api-ms-win|concrt|msvc[pr]|ucrtbase|vc(omp|runtime)|lib(c\+\+|gcc_s|gfortran|gomp|quadmath|stdc\+\+|winpthread))/i;

interface Unpacked {
  name: string;
  folder: string;
  binary: string;
}

/** On Linux it starts as an empty folder, so that Node does not start with the libraries of an FMU. */
const gateway = (fmuFolder: string): string => `${fmuFolder}-libraries`;

/** The environment in which a process finds the libraries of the FMU that is, or will be, in this folder. */
export function libraryEnvironment(fmuFolder: string): NodeJS.ProcessEnv {
  const folders = isLinux ? [gateway(fmuFolder)] : hostPlatforms(2).map((it) => join(fmuFolder, 'binaries', it));
  // The loader remembers a folder that it did not find at the start.
  for (const folder of folders) writing(fmuFolder, () => mkdirSync(folder, { recursive: true }));
  return { [libraryPathVariable]: [process.env[libraryPathVariable], ...folders].filter(Boolean).join(delimiter) };
}

/** Completes `libraryEnvironment`, in the process that has started with it. */
export function openLibraryPath({ folder, binary }: Unpacked): void {
  if (!isLinux || !binary) return;
  writing(folder, () => {
    rmdirSync(gateway(folder));
    symlinkSync(dirname(join(folder, binary)), gateway(folder));
  });
}

/** Windows and macOS load one library of a name, from the system's own folder. Two that differ are refused. */
export function poolLibraries(members: Unpacked[], systemFolder: string): void {
  if (isLinux) return;
  const owners = new Map<string, { member: string; path: string }>();
  for (const { name: member, folder, binary } of members) {
    const [own, from] = [join(folder, binary), dirname(join(folder, binary))];
    for (const name of readdirSync(from).filter((it) => it.toLowerCase().endsWith(libraryExtension))) {
      const path = join(from, name);
      if (path === own || compilerRuntime.test(name)) continue;
      const first = owners.get(name.toLowerCase());
      if (!first) owners.set(name.toLowerCase(), { member, path });
      else if (!readFileSync(first.path).equals(readFileSync(path))) {
        throw new BadInput(
          `${first.member} and ${member} carry different libraries named ${name}, and this system would give both the same one. Export them with the same library, or run them on Linux.`,
        );
      }
    }
    const options = { recursive: true, force: false, filter: (path: string): boolean => path !== own };
    writing(systemFolder, () => cpSync(from, join(systemFolder, dirname(binary)), options));
  }
}
