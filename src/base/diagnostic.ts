/** Lines and columns count from 1. */
export interface Position {
  line: number;
  column: number;
}

export interface Range {
  start: Position;
  end: Position;
}

export interface Place {
  file?: string;
  range?: Range;
}

/** A value to give a key of the mapping. */
export interface Fix {
  title: string;
  path: (string | number)[];
  value: string | number;
}

export interface Diagnostic extends Place {
  severity: 'error' | 'warning';
  message: string;
  /** The other side of a mismatch. */
  related?: Place;
  /** `generate` says that generating the wrapper again mends it. */
  fix?: Fix | 'generate';
}

export function formatDiagnostic({ file, range, severity, message }: Diagnostic): string {
  const position = range ? `:${range.start.line}:${range.start.column}` : '';
  return `${file === undefined ? '' : `${file}${position}: `}${severity}: ${message}`;
}

export function errorsIn(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return diagnostics.filter(({ severity }) => severity === 'error');
}

export function hasErrors(diagnostics: readonly Diagnostic[]): boolean {
  return errorsIn(diagnostics).length > 0;
}

export function linePlace(file: string, line: number): Place {
  const start = { line, column: 1 };
  return { file, range: { start, end: start } };
}
