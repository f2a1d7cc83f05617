// Simulates a system on one thread, and prints the seconds that its FMUs spend in their steps.
// The arguments are the system, the stop time, the step, and an empty folder.
import { OfflineRun } from '../../src/engine/virtual-time/offline-run';
import { unpackExecutable } from '../../src/fmi/archive/executable';
import { StepCall } from '../../src/fmi/native/threads/step-call';
import { loadModel } from '../../src/simulation/load-model';
import { openModelFile } from '../../src/ssp/open-model';
import { planSimulation } from '../../src/supervisor/virtual-time/simulation-plan';

let inside = 0;
// eslint-disable-next-line @typescript-eslint/unbound-method -- it is called with its object
const { run } = StepCall.prototype;
StepCall.prototype.run = function (time, step) {
  const start = performance.now();
  const isDone = run.call(this, time, step);
  inside += performance.now() - start;
  return isDone;
};

async function main([system = '', stop, step, folder = '']: string[]): Promise<void> {
  const nothing = (): void => undefined;
  const fmu = await openModelFile(system);
  const plan = planSimulation(fmu, { stop: Number(stop), step: Number(step) });
  const executable = await unpackExecutable(fmu, plan.kind, folder);
  const model = loadModel({ ...plan, executable, looksAhead: false }, nothing);
  new OfflineRun(
    model,
    plan,
    { row: nothing, rows: nothing, patience: Infinity, warn: nothing },
    () => false,
  ).proceed();
  console.log(inside / 1000);
}

void main(process.argv.slice(2));
