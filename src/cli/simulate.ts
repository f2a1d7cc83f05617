import { simulate as simulateModel, type SimulateRequest } from '../api/jobs/simulate';
import { significant } from '../base/value';
import { interruption } from './interruption';
import { exitCode, note, printDiagnostics, standardOutput } from './output';
import { progressBar, ProgressLine } from './progress-line';

/** In milliseconds: how long a simulation runs before it shows its progress, and how often it does. */
const quietTime = 700;
const showInterval = 100;

/** Returns what shows the progress of a simulation that begins now. */
function progressTo(stop: number, line: ProgressLine): (share: number, time: number) => void {
  const began = Date.now();
  let nextShow = began + quietTime;
  return (share, time) => {
    if (Date.now() < nextShow) return;
    nextShow = Date.now() + showInterval;
    const spent = (Date.now() - began) / 1000;
    const left = share > 0 ? `, about ${Math.ceil((spent * (1 - share)) / share)} s left` : '';
    line.show(`${progressBar(share)} ${significant(time, 4)} s of ${stop} s${left}`);
  };
}

export async function simulate(files: string[], options: SimulateRequest): Promise<number> {
  const interrupt = interruption();
  standardOutput.ended.addEventListener('abort', () => interrupt.abort());
  const line = new ProgressLine();
  // Rows that go into a run folder would only flood a terminal.
  const showsRows = options.out === undefined || !process.stdout.isTTY;
  const showsProgress = options.output !== undefined || !showsRows || !process.stdout.isTTY;
  let showProgress: ReturnType<typeof progressTo> | undefined;
  let reached: number | undefined;

  const ending = await simulateModel(
    files,
    { ...options, signal: interrupt.signal },
    {
      onPlan({ warnings, stop }) {
        printDiagnostics(warnings, 20);
        if (showsProgress) showProgress = progressTo(stop, line);
      },
      onCsv: showsRows ? (bytes) => standardOutput.write(bytes) : undefined,
      onWarning: (message) => line.note(`warning: ${message}`),
      onProgress(share, time) {
        reached = time;
        showProgress?.(share, time);
      },
    },
  ).finally(() => line.clear());

  if (options.out !== undefined) note(`The run is recorded in ${options.out}`);
  if (ending.status === 'stopped' && reached !== undefined && !standardOutput.ended.aborted)
    note(`Stopped at model time ${reached} s.`);
  if (ending.error === undefined) return exitCode.done;
  printDiagnostics([{ severity: 'error', message: ending.error }]);
  return ending.badInput ? exitCode.badInput : exitCode.failed;
}
