import { accessSync, constants, cpSync, mkdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { BadInput } from '../base/failure';
import { temporaryFolder, writing } from '../base/files';
import type { InterfaceKind, ModelDescription } from './description';
import type { Fmu } from './fmu';
import { findBinary, isForeign } from './platform';
import { interfaceOf } from './system';

/** An unpacked FMU as plain data, which can be handed to the process that loads it. */
export interface Executable {
  /** The file's name, for messages. */
  name: string;
  description: ModelDescription;
  kind: 'me' | 'cs';
  folder: string;
  /** Relative to the folder. Empty for a system, and for a stand-in. */
  binary: string;
  /** Those of a system, which has no binary of its own. */
  members: Executable[];
}

/** The binary that runs this interface here. Throws with the reason if there is none. */
export function runnableBinary(fmu: Fmu, kind: InterfaceKind): string {
  const { interfaces, fmiVersion, system } = fmu.description;
  for (const [i, member] of system?.members.entries() ?? [])
    runnableBinary(fmu.members![i]!, interfaceOf(member, kind));
  if (system) return '';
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
  return findBinary(fmu, interfaces[kind]!);
}

function isPlainAndWritable(folder: string): boolean {
  try {
    accessSync(folder, constants.W_OK);
    return /^[\w/\\:.-]+$/.test(folder);
  } catch {
    return false;
  }
}

/** A new temporary folder. Many FMUs do not decode the URI of their resources, so its path needs no encoding if that can be had. */
export function scratchFolder(): string {
  const usual = resolve(tmpdir());
  const parent =
    [usual, process.platform === 'win32' ? join(process.env.SystemRoot ?? '', 'Temp') : '/tmp'].find(
      isPlainAndWritable,
    ) ?? usual;
  return temporaryFolder('fmublock-', parent);
}

/** Gives one run its own copy of the FMU's files, in `folder`. */
export async function unpackExecutable(fmu: Fmu, kind: InterfaceKind, folder: string): Promise<Executable> {
  const binary = runnableBinary(fmu, kind);
  await fmu.unpack(folder, isForeign);
  writing(folder, () => mkdirSync(join(folder, 'resources'), { recursive: true }));
  const members: Executable[] = [];
  for (const [i, member] of fmu.description.system?.members.entries() ?? []) {
    const own = await unpackExecutable(fmu.members![i]!, interfaceOf(member, kind), join(folder, String(i)));
    members.push({ ...own, name: `${member.name} (${own.name})` });
    // The libraries that a binary needs are looked for in the system's own folder.
    const [from, to] = [own.folder, folder].map((it) => join(it, dirname(own.binary))) as [string, string];
    writing(folder, () =>
      cpSync(from, to, { recursive: true, force: false, filter: (path) => path !== join(own.folder, own.binary) }),
    );
  }
  return {
    name: basename(fmu.file),
    description: fmu.description,
    kind: kind === 'cs' ? 'cs' : 'me',
    folder,
    binary,
    members,
  };
}
