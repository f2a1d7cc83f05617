import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { CoSimulation, ModelExchange, StepOutcome } from '../instance';
import { calloc, free, keptAddresses } from './c-runtime';
import { rowSteps } from './calls/row-steps';
import { inputDerivatives, outputDerivatives } from './derivatives';
import { variadicLogger } from './logging/variadic-logger';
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
} from './native-instance';
import { StepCall } from './threads/step-call';
import { scalarAccess } from './variable-access';

const statusKind = { lastSuccessfulTime: 2, terminated: 3 };

function instantiate(loaded: Loaded, kind: 'me' | 'cs'): NativeInstance {
  const { library, log, description, folder, experiment } = loaded;
  const callbacks = keptAddresses([variadicLogger(log), calloc, free, 0n, 0n]);
  const parameters = ['const char *', 'int', 'const char *', 'const char *', 'void *', 'int', 'int'];
  const create = library.bind<bigint | null>('fmi2Instantiate', parameters, 'void *');
  const resources = pathToFileURL(join(folder, 'resources')).href;
  const type = kind === 'me' ? 0 : 1;
  const handle =
    create(instanceNameOf(loaded), type, description.token, resources, callbacks, 0, Number(logsAll(loaded))) ??
    library.fail('fmi2Instantiate made no instance');

  const { reader, writer, doubles } = scalarAccess(library, handle, 'fmi2', Int32Array);
  return initialising(loaded, {
    handle,
    reader,
    writer,
    doubles,
    terminate: 'fmi2Terminate',
    free: 'fmi2FreeInstance',
    enter(assign) {
      setDebugLogging(loaded, handle, 'fmi2SetDebugLogging', 'int');
      const { start, stop, tolerance } = experiment;
      const setup = library.checked('fmi2SetupExperiment', handle, ['int', 'double', 'double', 'int', 'double']);
      setup(tolerance === undefined ? 0 : 1, tolerance ?? 0, start, stop === undefined ? 0 : 1, stop ?? start);
      // An input may be set only in initialisation mode, and a guess (`approx`) only before it.
      assign(({ variable }) => variable.causality !== 'input');
      library.checked('fmi2EnterInitializationMode', handle)();
      assign(({ variable }) => variable.causality === 'input');
    },
    leave: library.checked('fmi2ExitInitializationMode', handle),
  });
}

export function modelExchange2(loaded: Loaded): ModelExchange {
  const { library, description } = loaded;
  const instance = instantiate(loaded, 'me');
  const { handle } = instance;
  const names = {
    setTime: 'fmi2SetTime',
    setStates: 'fmi2SetContinuousStates',
    derivatives: 'fmi2GetDerivatives',
    indicators: 'fmi2GetEventIndicators',
    states: 'fmi2GetContinuousStates',
    nominals: 'fmi2GetNominalsOfContinuousStates',
  };
  const update = library.checked('fmi2NewDiscreteStates', handle, ['void *']);
  // fmi2EventInfo: five flags, and at byte 24 the time.
  const info = new Int32Array(8);
  const eventTime = new Float64Array(info.buffer, 24, 1);
  const enter = library.checked('fmi2EnterEventMode', handle);

  const { needsCompletedSteps, jacobian } = description.interfaces.me!;
  const directional = library.optional('fmi2GetDirectionalDerivative', [
    'void *',
    'void *',
    'size_t',
    'void *',
    'size_t',
    'void *',
    'void *',
  ]);
  const [unknowns, knowns] = [Uint32Array.from(jacobian?.derivatives ?? []), Uint32Array.from(jacobian?.states ?? [])];
  return {
    ...instance,
    ...continuousPart(library, handle, names, description.stateCount, description.indicatorCount),
    needsCompletedSteps: needsCompletedSteps ?? true,
    ...stepCompletion(library, handle, 'fmi2CompletedIntegratorStep', (...flags) => [1, ...flags]),
    events: {
      enter: () => enter(),
      update() {
        update(info.fill(0));
        return { again: info[0] !== 0, terminate: info[1] !== 0, nextEventTime: info[4] ? eventTime[0] : undefined };
      },
      leave: library.checked('fmi2EnterContinuousTimeMode', handle),
    },
    directionalDerivative:
      jacobian &&
      directional &&
      ((seed, into) =>
        library.accepted(
          directional(handle, unknowns, unknowns.length, knowns, knowns.length, seed, into),
          'fmi2GetDirectionalDerivative',
        )),
  };
}

export function coSimulation2(loaded: Loaded): CoSimulation {
  const { library, description } = loaded;
  const instance = instantiate(loaded, 'cs');
  const { handle } = instance;
  const stepping = (isFinal: number): StepCall => new StepCall(library, 'fmi2DoStep', handle, [isFinal]);
  const [finalStep, trialStep] = [stepping(1), stepping(0)];
  const [realStatus, booleanStatus] = ['Real', 'Boolean'].map((type) =>
    library.optional(`fmi2Get${type}Status`, ['void *', 'int', 'void *']),
  );
  const [reached, terminated] = [new Float64Array(1), new Int32Array(1)];
  const outcome: StepOutcome = { discarded: false, time: NaN, event: false, terminate: false };
  return {
    ...instance,
    interpolator: inputDerivatives(library, handle, 'fmi2SetRealInputDerivatives'),
    derivativeReader: outputDerivatives(library, handle, 'fmi2GetRealOutputDerivatives'),
    repeatsSteps: false,
    snapshot: description.interfaces.cs!.canRestoreState
      ? snapshots(library, instance, ['fmi2GetFMUstate', 'fmi2SetFMUstate', 'fmi2FreeFMUstate'])
      : undefined,
    portableStep: loaded.isPortable
      ? (time, step, isFinal) => (isFinal ? finalStep : trialStep).portable(time, step)
      : undefined,
    rowSteps: (variables, rows, calm) => rowSteps(finalStep, instance.doubles?.(variables), rows, calm),
    doStep(time, step, isFinal) {
      const isCut = !(isFinal ? finalStep : trialStep).run(time, step);
      outcome.terminate =
        isCut && booleanStatus?.(handle, statusKind.terminated, terminated) === 0 && terminated[0] !== 0;
      outcome.discarded = isCut && !outcome.terminate;
      outcome.time = isCut && realStatus?.(handle, statusKind.lastSuccessfulTime, reached) === 0 ? reached[0]! : NaN;
      return outcome;
    },
  };
}
