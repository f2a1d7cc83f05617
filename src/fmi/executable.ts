import { basename } from 'node:path';
import { BadInput } from '../base/failure';
import { interfaceNames, type InterfaceKind, type ModelDescription } from './description';
import type { Fmu } from './fmu';
import { findBinary } from './platform';

/** An unpacked FMU as plain data, which can be handed to the process that loads it. */
export interface Executable {
  /** The file's name, for messages. */
  name: string;
  description: ModelDescription;
  folder: string;
  /** Relative to the folder. */
  binary: string;
}

/** The binary that runs this interface here. Throws with the reason if there is none. */
export function runnableBinary(fmu: Fmu, kind: InterfaceKind): string {
  const { majorVersion, interfaces } = fmu.description;
  if (majorVersion !== 2 || kind !== 'me') {
    const offered = `FMI ${majorVersion} ${interfaceNames[kind]}`;
    throw new BadInput(`${basename(fmu.file)} is ${offered}. fmublock runs FMI 2 Model Exchange; export it as that.`);
  }
  return findBinary(fmu, interfaces[kind]!);
}

export async function unpackExecutable(fmu: Fmu, kind: InterfaceKind, scratch: string): Promise<Executable> {
  const binary = runnableBinary(fmu, kind);
  return { name: basename(fmu.file), description: fmu.description, folder: await fmu.unpack(scratch), binary };
}
