import type { Executable } from '../fmi/executable';
import type { Experiment } from '../fmi/instance';
import { instantiateModelExchange } from '../fmi/instantiate';
import type { Model } from './model';
import { ModelExchangeModel, type SolverSettings } from './model-exchange-model';

export interface ModelSetup {
  executable: Executable;
  experiment: Experiment;
  solver: SolverSettings;
  /** Whether the model will be solved ahead of real time and rewound. */
  looksAhead: boolean;
}

/** Loads an FMU's code into this process. The model is initialised, and stands at its start time. */
export function loadModel(
  { executable, experiment, solver, looksAhead }: ModelSetup,
  log: (line: string) => void,
): Model {
  const fmu = instantiateModelExchange(executable, experiment, log);
  try {
    return new ModelExchangeModel(fmu, experiment.start, experiment.stop ?? Infinity, solver, looksAhead);
  } catch (error) {
    fmu.close();
    throw error;
  }
}
