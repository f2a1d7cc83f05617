import type { Variable } from './description';

/** The statuses of FMI, which have the same numbers in every version. */
export const statusNames = ['OK', 'Warning', 'Discard', 'Error', 'Fatal', 'Pending'] as const;
export const status = { ok: 0, warning: 1, discard: 2, error: 3, fatal: 4 } as const;

const referencedTypes: Record<string, Variable['storage']> = { r: 'Float64', i: 'Int32', b: 'Boolean', s: 'String' };

/** Passes on what an FMU logs, and remembers what could explain its next failure. */
export class ModelLog {
  private problems: string[] = [];
  private worst: number = status.warning;

  constructor(
    private readonly variables: readonly Variable[],
    private readonly output: (line: string) => void,
  ) {}

  write(level: number, category: string, message: string): void {
    const text = message.trim();
    this.output(`[${statusNames[level] ?? level}] ${category ? `${category}: ` : ''}${text}`);
    if (level > this.worst) this.problems = [];
    this.worst = Math.max(this.worst, level);
    // The cause often comes first, and a general "call failed" after it.
    if (level === this.worst) this.problems = [...this.problems.slice(-2), text];
  }

  /** The last messages of the worst status so far. */
  get lastProblem(): string {
    return this.problems.join(' ');
  }

  /** Replaces references such as `#r12#` with the variable's name. */
  withNames(message: string): string {
    return message.replace(/##|#([ribs])(\d+)#/g, (whole, type?: string, reference?: string) => {
      if (!type) return '#';
      const storage = referencedTypes[type];
      return this.variables.find((it) => it.storage === storage && it.reference === Number(reference))?.name ?? whole;
    });
  }
}
