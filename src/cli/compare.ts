import { BadInput } from '../base/failure';
import { plural } from '../base/words';
import { compareTables } from '../timing/comparison';
import { formatComparison } from '../timing/comparison-text';
import type { SignalComparison } from '../timing/signal-comparison';
import { TableReader } from '../timing/table-reader';
import { exitCode, print, printDiagnostics, printJson } from './output';

export interface CompareOptions {
  /** Each for the signal that it names, or else for all others. */
  tolerance?: { name?: string; value: number }[];
  delay?: number;
  signal?: string[];
  json?: boolean;
}

/** With a bound on the delay, a discrete signal is judged by its edges. */
function faultOf(
  { name, reference, max, maxAt, edges }: SignalComparison,
  { tolerance = [], delay }: CompareOptions,
): string | undefined {
  if (edges && delay !== undefined && edges.count + edges.missed + edges.spurious > 0) {
    const worst = Math.max(edges.max ?? 0, -(edges.min ?? 0));
    if (edges.missed + edges.spurious > 0)
      return `${name} misses ${plural(edges.missed, 'edge')} of the reference, and has ${edges.spurious} of its own.`;
    return worst > delay * (1 + 1e-9)
      ? `An edge of ${name} is ${worst} s off, which is more than ${delay} s.`
      : undefined;
  }
  const bound =
    tolerance.findLast((it) => it.name === name || it.name === reference) ??
    tolerance.findLast((it) => it.name === undefined);
  const allowed = bound?.value ?? (edges && delay !== undefined ? 0 : Infinity);
  return max > allowed ? `${name} deviates by ${max} at ${maxAt} s, which is more than ${allowed}.` : undefined;
}

export async function compare(run: string, reference: string, options: CompareOptions): Promise<number> {
  const reader = new TableReader();
  const given = await reader.read(run);
  const comparison = compareTables(given, await reader.read(reference), options.signal);
  const { signals, notes } = comparison;
  const stray = options.tolerance?.find(
    ({ name }) => name !== undefined && !signals.some((it) => it.name === name || it.reference === name),
  );
  if (stray)
    throw new BadInput(
      `--tolerance: '${stray.name!}' is not among the compared signals: ${signals.map(({ name }) => name).join(', ')}.`,
    );

  const faults = signals.flatMap((signal) => faultOf(signal, options) ?? []);
  const isJudged = options.tolerance !== undefined || options.delay !== undefined;
  if (isJudged && given.summary?.status === 'failed') faults.push(`The run failed: ${given.summary.error ?? ''}`);
  // What was not compared has not passed.
  if (isJudged && comparison.shortfall) faults.push(comparison.shortfall);
  else if (comparison.shortfall) notes.push(comparison.shortfall);
  if (options.json) printJson({ ...comparison, faults });
  else print(formatComparison(comparison));
  printDiagnostics([
    ...notes.map((message) => ({ severity: 'warning' as const, message })),
    ...faults.map((message) => ({ severity: 'error' as const, message })),
  ]);
  return faults.length > 0 ? exitCode.failed : exitCode.done;
}
