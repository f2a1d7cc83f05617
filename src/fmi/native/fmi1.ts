import { pathToFileURL } from 'node:url';
import type { CoSimulation, ModelExchange, StepOutcome } from '../instance';
import { addressStruct, calloc, free } from './c-runtime';
import { inputDerivatives, outputDerivatives } from './derivatives';
import { variadicLogger } from './logging/variadic-logger';
import { continuousPart, stepCompletion, initialising, instanceNameOf, type Loaded } from './native-instance';
import { StepCall } from './threads/step-call';
import { scalarAccess } from './variable-access';

const lastSuccessfulTime = 2;

export function modelExchange1(loaded: Loaded): ModelExchange {
  const { library, log, description, experiment } = loaded;
  const { tolerance } = experiment;
  const callbacks = { logger: variadicLogger(log), calloc, free };
  const instantiate = library.bind<bigint | null>(
    'fmiInstantiateModel',
    ['const char *', 'const char *', addressStruct(callbacks), 'char'],
    'void *',
  );
  const handle =
    instantiate(instanceNameOf(loaded), description.token, callbacks, experiment.debugLogging ? 1 : 0) ??
    library.fail('fmiInstantiateModel made no instance');

  // fmiEventInfo: five flags of one byte, and at byte 8 the time.
  const info = new Uint8Array(16);
  const eventTime = new Float64Array(info.buffer, 8, 1);
  const { reader, writer, doubles } = scalarAccess(library, handle, 'fmi', Int8Array);
  const instance = initialising(loaded, {
    handle,
    reader,
    writer,
    doubles,
    terminate: 'fmiTerminate',
    free: 'fmiFreeModelInstance',
    hidesValues: true,
    enter(assign) {
      library.checked('fmiSetTime', handle, ['double'])(experiment.start);
      assign(() => true);
    },
    leave: () =>
      library.checked('fmiInitialize', handle, ['char', 'double', 'void *'])(
        tolerance === undefined ? 0 : 1,
        tolerance ?? 0,
        info,
      ),
  });

  const names = {
    setTime: 'fmiSetTime',
    setStates: 'fmiSetContinuousStates',
    derivatives: 'fmiGetDerivatives',
    indicators: 'fmiGetEventIndicators',
    states: 'fmiGetContinuousStates',
    nominals: 'fmiGetNominalContinuousStates',
  };
  const update = library.checked('fmiEventUpdate', handle, ['char', 'void *']);
  // Initialising has already run the first event, unless an input is set after it.
  let isFirst = true;
  return {
    ...instance,
    writer(variables) {
      const write = writer(variables);
      return (values) => {
        isFirst &&= instance.isInitialising();
        write(values);
      };
    },
    ...continuousPart(library, handle, names, description.stateCount, description.indicatorCount),
    needsCompletedSteps: true,
    ...stepCompletion(library, handle, 'fmiCompletedIntegratorStep', (wantsEvent) => [wantsEvent]),
    events: {
      enter: () => (isFirst = false),
      update() {
        if (!isFirst) update(0, info.fill(1, 0, 1));
        return {
          again: !isFirst && info[0] === 0,
          terminate: info[3] !== 0,
          nextEventTime: info[4] ? eventTime[0] : undefined,
        };
      },
      leave: () => undefined,
    },
  };
}

export function coSimulation1(loaded: Loaded): CoSimulation {
  const { library, log, description, folder, experiment } = loaded;
  const callbacks = { logger: variadicLogger(log), calloc, free, stepFinished: 0n };
  const parameters = [
    ...Array<string>(4).fill('const char *'),
    'double',
    'char',
    'char',
    addressStruct(callbacks),
    'char',
  ];
  const instantiate = library.bind<bigint | null>('fmiInstantiateSlave', parameters, 'void *');
  const handle =
    instantiate(
      instanceNameOf(loaded),
      description.token,
      pathToFileURL(folder).href,
      'application/x-fmu-sharedlibrary',
      0,
      0,
      0,
      callbacks,
      experiment.debugLogging ? 1 : 0,
    ) ?? library.fail('fmiInstantiateSlave made no instance');

  const { reader, writer } = scalarAccess(library, handle, 'fmi', Int8Array);
  const instance = initialising(loaded, {
    handle,
    reader,
    writer,
    terminate: 'fmiTerminateSlave',
    free: 'fmiFreeSlaveInstance',
    hidesValues: true,
    enter: (assign) => assign(() => true),
    leave() {
      const { start, stop } = experiment;
      library.checked('fmiInitializeSlave', handle, ['double', 'char', 'double'])(
        start,
        stop === undefined ? 0 : 1,
        stop ?? start,
      );
    },
  });

  const stepping = (isNew: number): StepCall => new StepCall(library, 'fmiDoStep', handle, [isNew]);
  const [newStep, replacingStep] = [stepping(1), stepping(0)];
  const realStatus = library.optional('fmiGetRealStatus', ['void *', 'int', 'void *']);
  const reached = new Float64Array(1);
  const outcome: StepOutcome = { discarded: false, time: NaN, event: false, terminate: false };
  const nextStep = (): StepCall => (outcome.discarded ? replacingStep : newStep);
  return {
    ...instance,
    interpolator: inputDerivatives(library, handle, 'fmiSetRealInputDerivatives'),
    derivativeReader: outputDerivatives(library, handle, 'fmiGetRealOutputDerivatives'),
    repeatsSteps: description.interfaces.cs!.canRejectSteps ?? false,
    portableStep: loaded.isPortable ? (time, step) => nextStep().portable(time, step) : undefined,
    doStep(time, step) {
      outcome.discarded = !nextStep().run(time, step);
      outcome.time = outcome.discarded && realStatus?.(handle, lastSuccessfulTime, reached) === 0 ? reached[0]! : NaN;
      return outcome;
    },
  };
}
