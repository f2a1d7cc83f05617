import { accessSync, constants, mkdirSync, mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { BadInput } from '../base/failure';
import { writing } from '../base/files';
import type { InterfaceKind, ModelDescription } from './description';
import type { Fmu } from './fmu';
import { findBinary, isForeign } from './platform';

/** An unpacked FMU as plain data, which can be handed to the process that loads it. */
export interface Executable {
  /** The file's name, for messages. */
  name: string;
  description: ModelDescription;
  kind: 'me' | 'cs';
  folder: string;
  /** Relative to the folder. */
  binary: string;
}

/** The binary that runs this interface here. Throws with the reason if there is none. */
export function runnableBinary(fmu: Fmu, kind: InterfaceKind): string {
  const { interfaces, fmiVersion } = fmu.description;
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
  return writing(parent, () => mkdtempSync(join(parent, 'fmublock-')));
}

/** Gives one run its own copy of the FMU's files, in `folder`. */
export async function unpackExecutable(fmu: Fmu, kind: InterfaceKind, folder: string): Promise<Executable> {
  const binary = runnableBinary(fmu, kind);
  await fmu.unpack(folder, isForeign);
  writing(folder, () => mkdirSync(join(folder, 'resources'), { recursive: true }));
  return { name: basename(fmu.file), description: fmu.description, kind: kind === 'cs' ? 'cs' : 'me', folder, binary };
}
