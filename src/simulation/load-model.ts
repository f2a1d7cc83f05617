import { loadFmu, type ModelSetup } from './load-fmu';
import type { Model } from './model';
import { loadSystem } from './system/load-system';

/** Loads the code of an FMU, or of a system's FMUs, into this process. The model is initialised, and stands at its start time. */
export function loadModel(setup: ModelSetup, log: (line: string) => void): Model {
  const { system } = setup.executable.description;
  return system ? loadSystem(setup, system, log) : loadFmu(setup, log);
}
