import { join } from 'node:path';
import type { Executable } from '../archive/executable';
import type { CoSimulation, Experiment, ModelExchange } from '../instance';
import { coSimulation1, modelExchange1 } from './fmi1';
import { coSimulation2, modelExchange2 } from './fmi2';
import { coSimulation3, modelExchange3 } from './fmi3/instance';
import { Library } from './library';
import { mayStartThreads } from './loading/load-binary';
import { isSelfContained } from './loading/traceless';
import { ModelLog } from './logging/log';
import { relayedLog } from './logging/log-relay';
import type { Loaded } from './native-instance';

/** Gets the lines of an FMU's log. Those of one that may run on other threads go straight to the standard output instead. */
type Output = (line: string) => void;

function load(executable: Executable, experiment: Experiment, output: Output): Loaded {
  const { name, member, description, folder, binary, kind } = executable;
  const { variables, interfaces } = description;
  const path = binary ? join(folder, binary) : undefined;
  const isPortable =
    path !== undefined && kind === 'cs' && experiment.sharesThreads === true && isSelfContained(path, folder);
  const relay =
    path && (isPortable || mayStartThreads(path)) ? relayedLog(variables, member ? `${member}: ` : '') : undefined;
  const log = new ModelLog(variables, output, relay);
  const library = new Library(path, name, interfaces[kind]!.identifier, log);
  return { library, log, description, folder, experiment, isPortable };
}

/** V8 gives each object that a spread has made a shape of its own, and would compile its callers anew for every instance. */
const alike = <T extends object>(instance: T): T => Object.fromEntries(Object.entries(instance)) as T;

/** Loads an FMU's code into this process and takes it into Initialization Mode. */
export function instantiateModelExchange(
  executable: Executable,
  experiment: Experiment,
  output: Output,
): ModelExchange {
  const versions = { 1: modelExchange1, 2: modelExchange2, 3: modelExchange3 };
  return alike(versions[executable.description.majorVersion](load(executable, experiment, output)));
}

export function instantiateCoSimulation(executable: Executable, experiment: Experiment, output: Output): CoSimulation {
  const versions = { 1: coSimulation1, 2: coSimulation2, 3: coSimulation3 };
  return alike(versions[executable.description.majorVersion](load(executable, experiment, output)));
}
