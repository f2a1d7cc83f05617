import { join, sep } from 'node:path';
import { shapes } from '../../description/array-sizes';
import type { CoSimulation, EventMode, ModelExchange, Snapshot, StepOutcome } from '../../instance';
import { rowSteps, StepReport } from '../calls/row-steps';
import { outputDerivatives } from '../derivatives';
import { logger3 } from '../logging/fmi3-logger';
import {
  continuousPart,
  initialising,
  instanceNameOf,
  logsAll,
  setDebugLogging,
  snapshots,
  stepCompletion,
  type Loaded,
  type NativeInstance,
} from '../native-instance';
import { StepCall } from '../threads/step-call';
import { VariableAccess } from '../variable-access';
import { Clocks } from './clocks';
import { IntermediateInputs } from './intermediate-inputs';
import { transfers3 } from './transfers';

interface Instance3 extends NativeInstance {
  clocks: Clocks | undefined;
}

function instantiate(
  loaded: Loaded,
  kind: 'me' | 'cs',
  { configured, intermediate }: { configured?: (handle: bigint) => void; intermediate?: IntermediateInputs },
): Instance3 {
  const { library, log, description, folder, experiment } = loaded;
  const usesEvents = kind === 'me' || (description.interfaces.cs!.hasEventMode ?? false);
  const name = kind === 'me' ? 'fmi3InstantiateModelExchange' : 'fmi3InstantiateCoSimulation';
  const middle = kind === 'me' ? [] : ['bool', 'bool', 'void *', 'size_t'];
  const create = library.bind<bigint | null>(
    name,
    ['const char *', 'const char *', 'const char *', 'bool', 'bool', ...middle, 'void *', 'void *', 'void *'],
    'void *',
  );
  const required = intermediate?.address ? [intermediate.references, intermediate.references.length] : [null, 0];
  const options = kind === 'me' ? [] : [usesEvents, description.interfaces.cs!.hasVariableStep ?? false, ...required];
  const handle =
    create(
      instanceNameOf(loaded),
      description.token,
      join(folder, 'resources') + sep,
      false,
      logsAll(loaded),
      ...options,
      null,
      logger3(log),
      intermediate?.address ?? null,
    ) ?? library.fail(`${name} made no instance`);

  const access = new VariableAccess(transfers3(library, handle), shapes(description, experiment.values));
  const hasClocks = description.variables.some(({ storage }) => storage === 'Clock');
  const clocks = hasClocks ? new Clocks(library, handle, access, description.variables, experiment.start) : undefined;
  const instance = initialising(loaded, {
    handle,
    reader: (clocks ?? access).reader,
    writer: (clocks ?? access).writer,
    doubles: clocks ? undefined : access.doubles,
    terminate: 'fmi3Terminate',
    free: 'fmi3FreeInstance',
    enter(assign) {
      setDebugLogging(loaded, handle, 'fmi3SetDebugLogging', 'bool');
      const { start, stop, tolerance, values } = experiment;
      if (values.some(({ variable }) => variable.causality === 'structuralParameter')) {
        library.checked('fmi3EnterConfigurationMode', handle)();
        assign(({ variable }) => variable.causality === 'structuralParameter');
        library.checked('fmi3ExitConfigurationMode', handle)();
      }
      configured?.(handle);
      assign(({ variable }) => variable.causality !== 'structuralParameter' && variable.causality !== 'input');
      const enter = library.checked('fmi3EnterInitializationMode', handle, [
        'bool',
        'double',
        'double',
        'bool',
        'double',
      ]);
      enter(tolerance !== undefined, tolerance ?? 0, start, stop !== undefined, stop ?? start);
      assign(({ variable }) => variable.causality === 'input');
    },
    leave() {
      clocks?.initialise();
      library.checked('fmi3ExitInitializationMode', handle)();
    },
  });
  return { ...instance, clocks };
}

function eventMode({ library }: Loaded, { handle, clocks }: Instance3, leave: string): EventMode {
  const enter = library.checked('fmi3EnterEventMode', handle);
  const update = library.checked('fmi3UpdateDiscreteStates', handle, Array<string>(6).fill('void *'));
  const flags = new Uint8Array(5);
  const eventTime = new Float64Array(1);
  const results = [...Array.from(flags, (_, i) => flags.subarray(i, i + 1)), eventTime];
  return {
    enter(time) {
      enter();
      clocks?.enterEvent(time);
    },
    update() {
      flags.fill(0);
      clocks?.beforeUpdate();
      update(...results);
      clocks?.afterUpdate();
      const next = Math.min(flags[4] ? eventTime[0]! : Infinity, clocks?.nextTick ?? Infinity);
      return { again: flags[0] !== 0, terminate: flags[1] !== 0, nextEventTime: next < Infinity ? next : undefined };
    },
    leave: library.checked(leave, handle),
  };
}

export function modelExchange3(loaded: Loaded): ModelExchange {
  const { library, description } = loaded;
  let { stateCount, indicatorCount } = description;
  const configured = (handle: bigint): void => {
    const count = (name: string): number | undefined => {
      const result = new BigUint64Array(1);
      const returned = library.optional(name, ['void *', 'void *'])?.(handle, result);
      library.check(returned ?? 0, name);
      return returned === undefined ? undefined : Number(result[0]);
    };
    stateCount = count('fmi3GetNumberOfContinuousStates') ?? stateCount;
    indicatorCount = count('fmi3GetNumberOfEventIndicators') ?? indicatorCount;
  };
  const instance = instantiate(loaded, 'me', { configured });
  const { handle } = instance;
  const names = {
    setTime: 'fmi3SetTime',
    setStates: 'fmi3SetContinuousStates',
    derivatives: 'fmi3GetContinuousStateDerivatives',
    indicators: 'fmi3GetEventIndicators',
    states: 'fmi3GetContinuousStates',
    nominals: 'fmi3GetNominalsOfContinuousStates',
  };
  const { needsCompletedSteps = false, jacobian } = description.interfaces.me!;
  const directional = library.optional('fmi3GetDirectionalDerivative', [
    'void *',
    ...Array<string[]>(4).fill(['void *', 'size_t']).flat(),
  ]);
  const [unknowns, knowns] = [Uint32Array.from(jacobian?.derivatives ?? []), Uint32Array.from(jacobian?.states ?? [])];
  return {
    ...instance,
    ...continuousPart(library, handle, names, stateCount, indicatorCount),
    events: eventMode(loaded, instance, 'fmi3EnterContinuousTimeMode'),
    needsCompletedSteps,
    ...stepCompletion(library, handle, 'fmi3CompletedIntegratorStep', (...flags) => [true, ...flags]),
    directionalDerivative:
      jacobian &&
      directional &&
      ((seed, into) =>
        library.accepted(
          directional(handle, unknowns, unknowns.length, knowns, knowns.length, seed, stateCount, into, stateCount),
          'fmi3GetDirectionalDerivative',
        )),
  };
}

/** A snapshot that holds what we keep of the clocks too. */
function withClocks(snapshot: Snapshot, clocks: Clocks): Snapshot {
  let saved = clocks.state;
  return {
    save() {
      snapshot.save();
      saved = structuredClone(clocks.state);
    },
    restore() {
      snapshot.restore();
      clocks.state = structuredClone(saved);
    },
  };
}

export function coSimulation3(loaded: Loaded): CoSimulation {
  const { library, description } = loaded;
  const { hasEventMode, canRestoreState } = description.interfaces.cs!;
  const intermediate = loaded.experiment.interpolates ? new IntermediateInputs(description) : undefined;
  const instance = instantiate(loaded, 'cs', { intermediate });
  const { handle, clocks } = instance;
  const report = new StepReport();
  const { flags, reached } = report;
  const [event, terminate, early] = [flags.subarray(0, 1), flags.subarray(1, 2), flags.subarray(2, 3)];
  const stepping = (isFinal: boolean): StepCall =>
    new StepCall(library, 'fmi3DoStep', handle, [isFinal, event, terminate, early, reached]);
  const [finalStep, trialStep] = [stepping(true), stepping(false)];
  const outcome: StepOutcome = { discarded: false, time: NaN, event: false, terminate: false };
  const snapshot = canRestoreState
    ? snapshots(library, instance, ['fmi3GetFMUState', 'fmi3SetFMUState', 'fmi3FreeFMUState'])
    : undefined;
  return {
    ...instance,
    events: hasEventMode ? eventMode(loaded, instance, 'fmi3EnterStepMode') : undefined,
    repeatsSteps: true,
    interpolator(variables) {
      const write = instance.writer(variables);
      return (courses) => intermediate?.follow(write, courses);
    },
    derivativeReader: outputDerivatives(library, handle, 'fmi3GetOutputDerivatives'),
    snapshot: snapshot && clocks ? () => withClocks(snapshot(), clocks) : snapshot,
    // Only this thread can answer the FMU's questions within a step.
    portableStep:
      loaded.isPortable && !intermediate?.address
        ? (time, step, isFinal) => (isFinal ? finalStep : trialStep).portable(time, step)
        : undefined,
    rowSteps: (variables, rows, calm) => rowSteps(finalStep, instance.doubles?.(variables), rows, calm, report),
    doStep(time, step, isFinal) {
      const isDone = (isFinal ? finalStep : trialStep).run(time, step);
      intermediate?.afterStep(isDone);
      outcome.discarded = !isDone;
      outcome.event = isDone && event[0] !== 0;
      outcome.terminate = isDone && terminate[0] !== 0;
      outcome.time = isDone && (early[0] || terminate[0]) ? reached[0]! : NaN;
      event[0] = terminate[0] = early[0] = 0;
      reached[0] = NaN;
      return outcome;
    },
  };
}
