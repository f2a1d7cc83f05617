import type { Executable } from '../fmi/archive/executable';
import { statedTolerance } from '../fmi/description/description';
import { FmuError, type CoSimulation, type Experiment, type Instance, type ModelExchange } from '../fmi/instance';
import { instantiateCoSimulation, instantiateModelExchange } from '../fmi/native/instantiate';
import type { SolverSettings } from '../solver/settings';
import { CoSimulationModel } from './co-simulation/co-simulation-model';
import { UndoingInstance } from './co-simulation/undoing-instance';
import type { Member } from './model';
import type { Refreshed } from './model-exchange/equations';
import { ModelExchangeModel } from './model-exchange/model-exchange-model';

export interface ModelSetup {
  executable: Executable;
  experiment: Experiment;
  solver: SolverSettings;
  /** Whether the model will be solved ahead of real time and rewound. */
  looksAhead: boolean;
  /** Model Exchange is rewound only within its last step, and so never solves further. A system's members ignore this. */
  isStepwise?: boolean;
  /** Whether Co-Simulation without an event mode gets tiny steps to react to an input in. Default: `looksAhead`. */
  reactsAtOnce?: boolean;
  /** A system's costly members may step on further threads, which last as long as the process. */
  usesThreads?: boolean;
  /** Default: `internal`. */
  refreshed?: Refreshed;
}

/** An FMU in Initialization Mode. The caller closes the instance if anything fails before it has the model. */
export interface InitialisingFmu {
  instance: Instance;
  /** The same, if it is Model Exchange, for a caller that solves it with others and does not `start` it. */
  equations?: ModelExchange;
  /** Another thread may take its steps. */
  isPortable?: boolean;
  /** Leaves that mode. */
  start(): Member;
}

type Log = (line: string) => void;

function loadModelExchange(setup: ModelSetup, log: Log): InitialisingFmu {
  const { executable, experiment, solver, looksAhead, refreshed = 'internal' } = setup;
  const { start, stop = Infinity } = experiment;
  const instance = instantiateModelExchange(executable, { ...experiment, tolerance: solver.relativeTolerance }, log);
  return {
    instance,
    equations: instance,
    start() {
      instance.leaveInitialisation();
      return new ModelExchangeModel(instance, start, stop, solver, looksAhead && !setup.isStepwise, refreshed);
    },
  };
}

/** Steps of one length can add up to a little more than they should, so the FMU is told of a stop time that holds their sum. */
function roomForFixedSteps({ start, stop }: Experiment, step: number): number | undefined {
  if (stop === undefined) return undefined;
  const roundings = (stop - start) / step + 2;
  return stop + roundings * Number.EPSILON * Math.max(Math.abs(start), Math.abs(stop));
}

function loadCoSimulation(setup: ModelSetup, log: Log): InitialisingFmu {
  const { executable, experiment, solver, looksAhead, reactsAtOnce = looksAhead } = setup;
  const { start, stop = Infinity } = experiment;
  const isFixed = !executable.description.interfaces.cs!.hasVariableStep;
  const { extrapolation = 0 } = solver;
  const declared = {
    ...experiment,
    interpolates: extrapolation > 0 && !looksAhead,
    stop: isFixed ? roomForFixedSteps(experiment, solver.maxStep) : experiment.stop,
    tolerance: experiment.tolerance ?? statedTolerance(executable.description),
  };
  const instantiate = (): CoSimulation => instantiateCoSimulation(executable, declared, log);
  const first = instantiate();
  const needsUndoing = first.snapshot !== undefined && !first.repeatsSteps && !isFixed && !looksAhead;
  const instance: CoSimulation = needsUndoing ? new UndoingInstance(instantiate, first) : first;
  return {
    instance,
    isPortable: instance.portableStep !== undefined,
    start() {
      if (looksAhead && !instance.snapshot)
        throw new FmuError(
          `${executable.name} says that it can restore its state, but lacks the functions. Use periodic mode.`,
        );
      instance.leaveInitialisation();
      const rules = { start, stop, step: solver.maxStep, isFixed, goesBack: looksAhead, reactsAtOnce, extrapolation };
      return new CoSimulationModel(instance, executable.description, rules);
    },
  };
}

export function loadFmu(setup: ModelSetup, log: Log): InitialisingFmu {
  return setup.executable.kind === 'me' ? loadModelExchange(setup, log) : loadCoSimulation(setup, log);
}
