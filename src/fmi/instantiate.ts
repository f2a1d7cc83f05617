import { join } from 'node:path';
import type { Executable } from './executable';
import type { CoSimulation, Experiment, ModelExchange } from './instance';
import { Library } from './library';
import { ModelLog } from './log';
import type { Loaded } from './native-instance';
import { coSimulation1, modelExchange1 } from './v1/instance';
import { coSimulation2, modelExchange2 } from './v2/instance';
import { coSimulation3, modelExchange3 } from './v3/instance';

type Output = (line: string) => void;

function load({ name, description, folder, binary, kind }: Executable, experiment: Experiment, output: Output): Loaded {
  const log = new ModelLog(description.variables, output);
  const library = new Library(
    binary ? join(folder, binary) : undefined,
    name,
    description.interfaces[kind]!.identifier,
    log,
  );
  return { library, log, description, folder, experiment };
}

/** Loads an FMU's code into this process and initialises it. */
export function instantiateModelExchange(
  executable: Executable,
  experiment: Experiment,
  output: Output,
): ModelExchange {
  const versions = { 1: modelExchange1, 2: modelExchange2, 3: modelExchange3 };
  return versions[executable.description.majorVersion](load(executable, experiment, output));
}

export function instantiateCoSimulation(executable: Executable, experiment: Experiment, output: Output): CoSimulation {
  const versions = { 1: coSimulation1, 2: coSimulation2, 3: coSimulation3 };
  return versions[executable.description.majorVersion](load(executable, experiment, output));
}
