import { BadInput } from '../base/failure';
import { sameInstant } from '../base/instant';
import { withSuggestion } from '../base/nearest';
import { compareSignal, type SignalComparison, type Span } from './signal-comparison';
import type { Column, Table } from './table-reader';

export interface Comparison {
  /** The times that both cover. */
  start: number;
  stop: number;
  signals: SignalComparison[];
  /** Says so if the run covers only a part of the reference. */
  shortfall?: string;
  notes: string[];
}

const isQualified = (a: string, b: string): boolean => a.endsWith(`.${b}`) || b.endsWith(`.${a}`);

/** The column of that name, or the only one that differs from it by a component's name in front, by its case, or by both. */
export function counterpart(name: string, { columns }: Table): Column | undefined {
  const tiers = [
    columns.filter((it) => it.name === name).slice(0, 1),
    columns.filter((it) => isQualified(it.name, name)),
    columns.filter((it) => it.name.toLowerCase() === name.toLowerCase()),
    columns.filter((it) => isQualified(it.name.toLowerCase(), name.toLowerCase())),
  ];
  const [only, other] = tiers.find(({ length }) => length > 0) ?? [];
  return other ? undefined : only;
}

function chosenPair(choice: string, run: Table, reference: Table): [Column, Column] {
  const [own = '', other = own] = run.columns.some(({ name }) => name === choice) ? [choice] : choice.split('=');
  const find = (name: string, table: Table): Column => {
    const column = counterpart(name, table);
    if (column) return column;
    throw new BadInput(
      withSuggestion(
        `There is no column '${name}'.`,
        name,
        table.columns.map((it) => it.name),
      ),
      { file: table.file },
    );
  };
  return [find(own, run), find(other, reference)];
}

/** Each of `choices` is `NAME`, or `NAME=ITS_NAME_IN_THE_REFERENCE`. With none, all that both have are compared. */
export function compareTables(run: Table, reference: Table, choices: readonly string[] = []): Comparison {
  const exact = new Set(
    reference.columns.map(({ name }) => name).filter((name) => run.columns.some((it) => it.name === name)),
  );
  const found = run.columns.flatMap((column): [Column, Column][] => {
    const other = counterpart(column.name, reference);
    return other && (other.name === column.name || !exact.has(other.name)) ? [[column, other]] : [];
  });
  const pairs = choices.length > 0 ? choices.map((choice) => chosenPair(choice, run, reference)) : found;
  if (pairs.length === 0)
    throw new BadInput(`No signal is also in ${run.file}. Pair them with --signal NAME=REFERENCE_NAME.`, {
      file: reference.file,
    });

  const spanOf = ({ columns }: Table): Span =>
    columns.reduce<Span>(
      ([from, to], { times }) => [Math.min(from, times[0]!), Math.max(to, times.at(-1)!)],
      [Infinity, -Infinity],
    );
  const [own, other] = [spanOf(run), spanOf(reference)];
  const [start, stop] = [Math.max(own[0], other[0]), Math.min(own[1], other[1])];
  if (start > stop)
    throw new BadInput(`This covers ${other.join(' to ')} s, and the run ${own.join(' to ')} s.`, {
      file: reference.file,
    });
  const unused = reference.columns.filter((it) => !pairs.some((pair) => pair[1] === it)).map(({ name }) => name);
  const note = (what: string, names: string[]): string[] =>
    choices.length === 0 && names.length > 0 ? [`${what}: ${names.join(', ')}.`] : [];
  const isShort = [0, 1].some(
    (end) => [start, stop][end] !== other[end] && !sameInstant([start, stop][end]!, other[end]!),
  );
  return {
    start,
    stop,
    signals: pairs.map(([a, b]) => compareSignal(a, b, [start, stop])),
    shortfall: isShort
      ? `The run covers only ${start} to ${stop} s of the reference's ${other.join(' to ')} s.`
      : undefined,
    notes: [...note('Not in the run', unused), ...note('With no value in the reference', reference.empty)],
  };
}
