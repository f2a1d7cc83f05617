import type { Executable } from '../fmi/executable';
import { instantiateCoSimulation, instantiateModelExchange } from '../fmi/instantiate';
import { FmuError, type Experiment, type Instance } from '../fmi/instance';
import type { SolverSettings } from '../solver/settings';
import { CoSimulationModel } from './co-simulation-model';
import type { Model } from './model';
import { ModelExchangeModel } from './model-exchange-model';

export interface ModelSetup {
  executable: Executable;
  experiment: Experiment;
  solver: SolverSettings;
  /** Whether the model will be solved ahead of real time and rewound. */
  looksAhead: boolean;
  /** Whether Co-Simulation without an event mode gets tiny steps to react to an input in. Default: `looksAhead`. */
  reactsAtOnce?: boolean;
}

function closingOnFailure<Fmu extends Instance>(fmu: Fmu, wrap: (fmu: Fmu) => Model): Model {
  try {
    return wrap(fmu);
  } catch (error) {
    fmu.close();
    throw error;
  }
}

export function loadFmu(
  { executable, experiment, solver, looksAhead, reactsAtOnce = looksAhead }: ModelSetup,
  log: (line: string) => void,
): Model {
  const { start, stop = Infinity } = experiment;
  if (executable.kind === 'me') {
    return closingOnFailure(
      instantiateModelExchange(executable, experiment, log),
      (fmu) => new ModelExchangeModel(fmu, start, stop, solver, looksAhead),
    );
  }
  const isFixed = !executable.description.interfaces.cs!.hasVariableStep;
  return closingOnFailure(instantiateCoSimulation(executable, experiment, log), (fmu) => {
    if (looksAhead && !fmu.snapshot)
      throw new FmuError(
        `${executable.name} says that it can restore its state, but lacks the functions. Use periodic mode.`,
      );
    return new CoSimulationModel(
      fmu,
      { start, step: solver.maxStep, isFixed, goesBack: looksAhead, reactsAtOnce },
      stop,
    );
  });
}
