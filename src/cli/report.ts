import { findRun, readSummary } from '../timing/run-reader';
import { formatSummary } from '../timing/summary-text';
import { exitCode, print, printJson } from './output';

export async function report(run: string, { json }: { json?: boolean }): Promise<number> {
  const summary = await readSummary(findRun(run));
  if (json) printJson(summary);
  else print([formatSummary(summary), summary.error].filter(Boolean).join('\n\n'));
  return exitCode.done;
}
