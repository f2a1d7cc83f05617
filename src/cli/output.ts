import { jsonText } from '../api/json';
import { formatDiagnostic, type Diagnostic } from '../base/diagnostic';
import { causeOf } from '../base/failure';
import { printable } from '../base/text/printable';
import { StandardStream } from './standard-stream';

export const standardOutput = new StandardStream(process.stdout);
export const standardError = new StandardStream(process.stderr);

export const exitCode = { done: 0, failed: 1, badInput: 2, overBudget: 3 } as const;

export function print(text: string): void {
  standardOutput.write(`${printable(text)}\n`);
}

/** For all that is not the command's result. */
export function note(text: string): void {
  standardError.write(`${printable(text)}\n`);
}

export function printDiagnostics(diagnostics: readonly Diagnostic[], limit = 100): void {
  for (const diagnostic of diagnostics.slice(0, limit)) note(formatDiagnostic(diagnostic));
  if (diagnostics.length > limit) note(`... and ${diagnostics.length - limit} more.`);
}

export function printJson(value: unknown): void {
  standardOutput.write(`${jsonText(value)}\n`);
}

/** Ends all output, and returns whether any of it was lost. */
export function closeOutput(): boolean {
  standardOutput.close();
  const { fault } = standardOutput;
  if (fault) printDiagnostics([{ severity: 'error', message: `Cannot write to standard output: ${causeOf(fault)}.` }]);
  return Boolean(fault ?? standardError.fault);
}
