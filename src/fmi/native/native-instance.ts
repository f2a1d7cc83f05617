import type { ModelDescription } from '../description/description';
import type { Assignment, ContinuousPart, Experiment, Instance, ModelExchange, Snapshot } from '../instance';
import type { Argument, Call } from './calls/call-list';
import type { Library } from './library';
import type { ModelLog } from './logging/log';

/** An FMU whose binary is loaded, and the experiment that it is to be initialised for. */
export interface Loaded {
  library: Library;
  log: ModelLog;
  description: ModelDescription;
  /** Where the FMU is unpacked. */
  folder: string;
  experiment: Experiment;
  /** Any thread may take its steps. */
  isPortable?: boolean;
}

/** An instance, and what the functions of either interface need to call it. */
export interface NativeInstance extends Instance {
  handle: bigint;
  /** Run before the instance is freed. */
  cleanups: (() => void)[];
}

interface Parts extends Pick<Instance, 'reader' | 'writer' | 'doubles'> {
  handle: bigint;
  terminate: string;
  free: string;
  /** Enters Initialization Mode. `assign` sets those start values for which `isDue` holds. */
  enter(assign: (isDue: (assignment: Assignment) => boolean) => void): void;
  leave(): void;
  /** Nothing can be read before `leave`. */
  hidesValues?: boolean;
}

/** Takes a new instance into Initialization Mode, and frees it if that fails. */
export function initialising({ library, log, experiment }: Loaded, parts: Parts): NativeInstance {
  const { handle, writer } = parts;
  const cleanups: (() => void)[] = [];
  const free = (): void => {
    if (library.failure !== 'fatal') library.optional(parts.free, ['void *'], 'void')?.(handle);
  };
  try {
    parts.enter((isDue) => {
      const due = experiment.values.filter(isDue);
      writer(due.map(({ variable }) => variable))(due.map(({ value }) => value));
    });
  } catch (error) {
    free();
    throw error;
  }

  let isInitialising = true;
  const leaveInitialisation = (): void => {
    if (isInitialising) parts.leave();
    isInitialising = false;
  };
  const leavingReader: Instance['reader'] = (variables) => {
    const read = parts.reader(variables);
    return (into) => {
      leaveInitialisation();
      read(into);
    };
  };
  const close = (): void => {
    if (!library.failure && !isInitialising) {
      for (const cleanup of cleanups) cleanup();
      library.optional(parts.terminate, ['void *'])?.(handle);
    }
    free();
  };
  return {
    handle,
    cleanups,
    reader: parts.hidesValues ? leavingReader : parts.reader,
    writer,
    doubles: parts.doubles,
    isInitialising: () => isInitialising,
    leaveInitialisation,
    close,
    explanation: () => (log.lastProblem ? ` It logged: ${log.lastProblem}` : ''),
  };
}

export function instanceNameOf({ experiment, library }: Loaded): string {
  return experiment.instanceName ?? library.identifier;
}

/** The flag of instantiation, which switches on every category. */
export function logsAll({ experiment }: Loaded): boolean {
  return experiment.debugLogging?.categories.length === 0;
}

/** For FMI 2 and 3, whose flags have the C type `flagType`. */
export function setDebugLogging({ library, experiment }: Loaded, handle: bigint, name: string, flagType: string): void {
  if (!experiment.debugLogging) return;
  const { categories } = experiment.debugLogging;
  const set = library.checked(name, handle, [flagType, 'size_t', 'const char **']);
  set(flagType === 'bool' ? true : 1, categories.length, categories.length > 0 ? categories : null);
}

/** `argumentsOf` gets the places for the FMU's two flags, which are wide enough for those of each version. */
export function stepCompletion(
  library: Library,
  handle: bigint,
  name: string,
  argumentsOf: (wantsEvent: Int32Array, terminate: Int32Array) => Argument[],
): Pick<ModelExchange, 'completeStep' | 'completion'> {
  const requests = new Int32Array(2);
  const rest = argumentsOf(requests.subarray(0, 1), requests.subarray(1));
  const call = library.callList({ name, instance: handle, rest });
  const outcome: ModelExchange['completeStep'] = () => (requests[1] ? 'terminate' : requests[0] ? 'event' : 'continue');
  return {
    completion: { call, requests, outcome },
    completeStep() {
      requests[0] = requests[1] = 0;
      call.run();
      return outcome();
    },
  };
}

type ContinuousNames = Record<'setTime' | 'setStates' | 'derivatives' | 'indicators' | 'states' | 'nominals', string>;

function copy(from: Float64Array, to: Float64Array, count: number): void {
  for (let i = 0; i < count; i++) to[i] = from[i]!;
}

/** These functions differ between the versions of FMI only in their names. */
export function continuousPart(
  library: Library,
  handle: bigint,
  names: ContinuousNames,
  stateCount: number,
  indicatorCount: number,
): ContinuousPart {
  const [point, slopes] = [new Float64Array(stateCount), new Float64Array(stateCount)];
  const indicators = new Float64Array(indicatorCount);
  const withVector = (name: string, vector: Float64Array): Call => ({
    name,
    instance: handle,
    rest: [vector, vector.length],
    mayDiscard: true,
  });
  const moves: Call[] = [{ name: names.setTime, instance: handle, doubles: 1 }];
  if (stateCount > 0) moves.push(withVector(names.setStates, point));
  const moving = library.callList(...moves);
  const deriving = library.callList(withVector(names.derivatives, slopes));
  const evaluating = library.callList(...moves, withVector(names.derivatives, slopes));
  const indicating = library.callList(withVector(names.indicators, indicators));

  const vector = ['void *', 'void *', 'size_t'];
  const states = library.bind(names.states, vector);
  const nominals = library.optional(names.nominals, vector);
  return {
    stateCount,
    indicatorCount,
    prepared: { point, slopes, move: moving, derive: deriving, evaluate: evaluating },
    setPoint(time, values) {
      copy(values, point, stateCount);
      return moving.run(time);
    },
    evaluate(time, values, into) {
      copy(values, point, stateCount);
      const isDefined = evaluating.run(time);
      copy(slopes, into, stateCount);
      return isDefined;
    },
    getDerivatives(into) {
      const isDefined = deriving.run();
      copy(slopes, into, stateCount);
      return isDefined;
    },
    getIndicators(into) {
      const isDefined = indicating.run();
      copy(indicators, into, indicatorCount);
      return isDefined;
    },
    getStates: (into) => library.check(states(handle, into, stateCount), names.states),
    getNominals: (into) =>
      nominals ? library.check(nominals(handle, into, stateCount), names.nominals) : into.fill(1),
  };
}

/** Makes snapshots through the three functions of these names, if the binary has them. */
export function snapshots(
  library: Library,
  { handle, cleanups }: NativeInstance,
  names: [get: string, set: string, free: string],
): (() => Snapshot) | undefined {
  const [get, set, free] = names.map((name) => library.optional(name, ['void *', 'void *']));
  if (!get || !set) return undefined;
  return () => {
    const state = new BigUint64Array(1);
    cleanups.push(() => state[0] && free?.(handle, state));
    return {
      save() {
        // The standard lets a state be overwritten, but many FMUs then leak the old one.
        if (state[0] && free) {
          library.check(free(handle, state), names[2]);
          state[0] = 0n;
        }
        library.check(get(handle, state), names[0]);
      },
      restore: () => library.check(set(handle, state[0]), names[1]),
    };
  };
}
