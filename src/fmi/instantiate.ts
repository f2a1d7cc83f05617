import { join } from 'node:path';
import type { Executable } from './executable';
import type { Experiment, ModelExchange } from './instance';
import { Library } from './library';
import { ModelLog } from './log';
import { Fmi2ModelExchange } from './v2/model-exchange';

/** Loads an FMU's code into this process and initialises it. */
export function instantiateModelExchange(
  { name, description, folder, binary }: Executable,
  experiment: Experiment,
  output: (line: string) => void,
): ModelExchange {
  const log = new ModelLog(description.variables, output);
  const library = new Library(join(folder, binary), name, description.interfaces.me!.identifier, log);
  const instance = new Fmi2ModelExchange({ library, log, description, folder });
  try {
    instance.initialise(experiment);
  } catch (error) {
    instance.close();
    throw error;
  }
  return instance;
}
