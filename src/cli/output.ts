import { formatDiagnostic, type Diagnostic } from '../base/diagnostic';

export const exitCode = { done: 0, failed: 1, badInput: 2, overBudget: 3 } as const;

/** Text from a file must not steer the terminal. */
function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, '\ufffd');
}

export function print(text: string): void {
  process.stdout.write(`${printable(text)}\n`);
}

/** For all that is not the command's result. */
export function note(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

export function printDiagnostics(diagnostics: readonly Diagnostic[], limit = 100): void {
  for (const diagnostic of diagnostics.slice(0, limit)) note(formatDiagnostic(diagnostic));
  if (diagnostics.length > limit) note(`... and ${diagnostics.length - limit} more.`);
}

/** What JSON has no exact number for becomes a text: integers past 2^53, infinities, NaN, and bytes in hex. */
export function printJson(value: unknown): void {
  const exact = (_key: string, item: unknown): unknown => {
    if (typeof item === 'bigint') return Number.isSafeInteger(Number(item)) ? Number(item) : String(item);
    if (typeof item === 'number' && !Number.isFinite(item)) return String(item);
    return item instanceof Uint8Array ? Buffer.from(item).toString('hex') : item;
  };
  process.stdout.write(`${JSON.stringify(value, exact, 2)}\n`);
}
