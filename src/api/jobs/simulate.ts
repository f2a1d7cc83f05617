import { BadInput } from '../../base/failure';
import { isFolder, TextFile } from '../../base/files';
import type { Fmu } from '../../fmi/archive/fmu';
import type { Ending } from '../../records/journal/notices';
import { EngineProcess } from '../../supervisor/engine-process';
import { describeVariables } from '../../supervisor/real-time/run-setup';
import { engineScript } from '../assets';
import { checkOutput, RowOutput, withLog, type SimulateListener, type SimulateRequest } from './simulation-output';

export type { SimulateListener, SimulateRequest };

const usualTimeout = 30;

const isMapping = (model: string | Fmu): model is string =>
  typeof model === 'string' && /\.jsonc?$/i.test(model) && !isFolder(model);

async function simulateWith(
  engine: EngineProcess,
  model: string | Fmu,
  request: SimulateRequest,
  listener: SimulateListener,
): Promise<Ending> {
  // This code loads, and the FMU is read, while the engine starts up.
  const fmu = typeof model === 'string' ? await (await import('../../ssp/open-model')).openModelFile(model) : model;
  const { planSimulation } = await import('../../supervisor/virtual-time/simulation-plan');
  const { unpackExecutable } = await import('../../fmi/archive/executable');
  const plan = planSimulation(fmu, request);
  listener.onPlan?.({ ...plan, variables: describeVariables(plan.recorded) });

  const output = new RowOutput(
    plan.recorded.map(({ name }) => name),
    plan,
    listener,
  );
  const executable = await unpackExecutable(fmu, plan.kind, engine.fmuFolder);
  return engine.perform({ kind: 'simulate', executable, timeout: request.timeout ?? usualTimeout, plan }, output);
}

function simulateModel(model: string | Fmu, request: SimulateRequest, listener: SimulateListener): Promise<Ending> {
  if (request.latency !== undefined || request.out !== undefined)
    throw new BadInput('--latency and --out are for a mapping, whose system closes the loop. This is a model alone.');
  return EngineProcess.lend({ engineScript, signal: request.signal, early: request.engine }, (engine) =>
    withLog(engine, listener, (log) => {
      engine.launch(log, 'model');
      return simulateWith(engine, model, request, listener);
    }),
  );
}

/**
 * Simulates a model, or the loop of some mappings, as fast as it goes, in a process of its own. It throws only if that
 * cannot begin; a later failure is in the ending, and the rows before it stand.
 */
export async function simulate(
  given: string | Fmu | readonly string[],
  request: SimulateRequest,
  listener: SimulateListener,
): Promise<Ending> {
  const models = [given].flat();
  const { output, input } = request;
  if (models.length !== 1 && !(models.length > 1 && models.every(isMapping)))
    throw new BadInput('Name one model, or the mappings of one system. Several FMUs are joined by an .ssd file.');
  const sources = [...models.map((model) => (typeof model === 'string' ? model : model.file)), input];
  checkOutput(output, sources);

  // The file is replaced only once there is something to write.
  let file: TextFile | undefined;
  const own: SimulateListener =
    output === undefined ? listener : { ...listener, onCsv: (bytes) => (file ??= new TextFile(output)).add(bytes) };
  try {
    if (models.every(isMapping)) return await (await import('./simulate-loop')).simulateLoop(models, request, own);
    return await simulateModel(models[0]!, request, own);
  } finally {
    file?.close();
  }
}
