import { mkdirSync, openSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { BadInput } from '../base/failure';
import { writing } from '../base/files';
import { EngineProcess } from '../engine/engine-process';
import type { SimulationOptions } from '../engine/simulation-plan';
import { interruption } from './interruption';
import { exitCode, note, printDiagnostics } from './output';
import { progressBar, ProgressLine } from './progress-line';

/** How long a simulation runs before it shows its progress, in milliseconds. */
const quietTime = 700;

function isSameFile(a: string, b: string): boolean {
  const [first, second] = [a, b].map((file) => statSync(file, { throwIfNoEntry: false, bigint: true }));
  return first !== undefined && first.ino === second?.ino && first.dev === second.dev;
}

/** The file is replaced only once there is something to write. */
function fileWriter(file: string): (text: string) => void {
  let handle: number | undefined;
  return (text) =>
    writing(file, () => {
      if (handle === undefined) mkdirSync(dirname(file), { recursive: true });
      writeFileSync((handle ??= openSync(file, 'w')), text);
    });
}

export async function simulate(
  model: string,
  options: SimulationOptions & { output?: string; timeout: number },
): Promise<number> {
  const { output, input, timeout } = options;
  if (output !== undefined && [model, input].some((file) => file !== undefined && isSameFile(output, file))) {
    throw new BadInput('The output would replace a file that the simulation reads. Choose another.', { file: output });
  }
  const interrupt = interruption();
  process.stdout.once('error', () => interrupt.abort());
  const line = new ProgressLine();
  const showsProgress = output !== undefined || !process.stdout.isTTY;
  let time = NaN;

  const ending = await EngineProcess.lend(
    { engineScript: join(__dirname, 'engine.js'), signal: interrupt.signal },
    async (engine) => {
      // The engine starts up while the rest of our own code loads and the FMU is read.
      engine.launch(process.stderr.fd, 'simulate');
      const fmu = await (await import('../fmi/open-model')).openModelFile(model);
      const plan = await (await import('../engine/simulation-plan')).planSimulation(fmu, options);
      printDiagnostics(plan.warnings, 5);
      const began = Date.now();
      let shown = began + quietTime;
      return (await import('../engine/simulate')).simulateIn(engine, fmu, plan, {
        write: output === undefined ? (text) => void process.stdout.write(text) : fileWriter(output),
        timeout,
        onWarning: (message) => line.note(`warning: ${message}`),
        onStatus(status) {
          ({ time } = status);
          if (!showsProgress || Date.now() < shown) return;
          shown = Date.now() + 100;
          const share = (time - plan.start) / (plan.stop - plan.start);
          const left =
            share > 0 ? `, about ${Math.ceil((((Date.now() - began) / 1000) * (1 - share)) / share)} s left` : '';
          line.show(`${progressBar(share)} ${Number(time.toPrecision(4))} s of ${plan.stop} s${left}`);
        },
      });
    },
  ).finally(() => line.clear());

  if (ending.status === 'stopped' && time >= 0 && process.stdout.writable) note(`Stopped at model time ${time} s.`);
  if (ending.error === undefined) return exitCode.done;
  printDiagnostics([{ severity: 'error', message: ending.error }]);
  return ending.badInput ? exitCode.badInput : exitCode.failed;
}
