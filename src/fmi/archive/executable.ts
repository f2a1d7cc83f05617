import { mkdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { BadInput } from '../../base/failure';
import { writing } from '../../base/files';
import { interfaceOf, type InterfaceKind, type ModelDescription } from '../description/description';
import { locateCompiler } from '../source/c-compiler';
import type { Fmu } from './fmu';
import { poolLibraries } from './library-path';
import { findBinary, isForeign, missingBinary } from './platform';
import { isCancelled } from './preparation';

/** An unpacked FMU as plain data, which can be handed to the process that loads it. */
export interface Executable {
  /** The file's name, for messages. */
  name: string;
  /** Its name in a system. */
  member?: string;
  description: ModelDescription;
  kind: 'me' | 'cs';
  folder: string;
  /** Relative to the folder. Empty for a system, and for a stand-in. */
  binary: string;
  /** Those of a system, which has no binary of its own. */
  members: Executable[];
}

/** Where the code of an interface comes from. A system has none of its own. */
interface Code {
  binary: string;
  /** Set if there is no binary yet. */
  compiler?: string;
}

/** Throws with the reason if this interface cannot run here. */
function codeOf(fmu: Fmu, kind: InterfaceKind, mayCompile: boolean): Code {
  const { interfaces, fmiVersion, majorVersion, system } = fmu.description;
  for (const [i, member] of system?.members.entries() ?? [])
    codeOf(fmu.members![i]!, interfaceOf(member, kind), mayCompile);
  if (system) return { binary: '' };
  const name = basename(fmu.file);
  if (kind === 'se') {
    throw new BadInput(
      `${name} offers only Scheduled Execution, which fmublock cannot run. Export it for Model Exchange or Co-Simulation.`,
    );
  }
  if (/alpha|beta/.test(fmiVersion)) {
    throw new BadInput(
      `${name} follows the draft FMI ${fmiVersion}, whose functions differ from the standard's. Export it again.`,
    );
  }
  const binary = findBinary(fmu, interfaces[kind]!);
  if (binary) return { binary };
  const missing = missingBinary(fmu, interfaces[kind]!);
  if (!mayCompile || !fmu.hasSources || majorVersion === 1) throw new BadInput(missing);
  const compiler = locateCompiler();
  if (compiler) return { binary: '', compiler };
  const wanted = process.env.CC ? `named ${process.env.CC}` : '(cc, gcc, clang or cl)';
  throw new BadInput(
    `${missing} Or have its sources compiled: there is no C compiler ${wanted}, so install one, or name one in CC.`,
  );
}

/** The binary that runs this interface here without a compiler. Throws with the reason if there is none. */
export function runnableBinary(fmu: Fmu, kind: InterfaceKind): string {
  return codeOf(fmu, kind, false).binary;
}

/** Throws with the reason if this interface has neither a binary for this machine, nor sources and a compiler. */
export function checkRunnable(fmu: Fmu, kind: InterfaceKind): void {
  codeOf(fmu, kind, true);
}

/** Gives one run its own copy of the FMU's files, in `folder`. If that is cancelled, the copy is incomplete. */
export async function unpackExecutable(fmu: Fmu, offered: InterfaceKind, folder: string): Promise<Executable> {
  const { binary, compiler } = codeOf(fmu, offered, true);
  const { description } = fmu;
  const kind = offered === 'cs' ? 'cs' : 'me';
  const executable: Executable = { name: basename(fmu.file), description, kind, folder, binary, members: [] };
  await fmu.unpack(folder, isForeign);
  writing(folder, () => mkdirSync(join(folder, 'resources'), { recursive: true }));
  if (compiler && !(await isCancelled())) {
    const { compileSources } = await import('../source/compile-sources');
    executable.binary = await compileSources(fmu, kind, folder, compiler);
  }
  for (const [i, member] of description.system?.members.entries() ?? []) {
    const own = await unpackExecutable(fmu.members![i]!, interfaceOf(member, kind), join(folder, String(i)));
    executable.members.push({ ...own, name: `${member.name} (${own.name})`, member: member.name });
  }
  if (!(await isCancelled())) poolLibraries(executable.members, folder);
  return executable;
}
