// A first test, which holds a loop to what one of its runs has done.
import { significant } from '../../base/value';
import type { Variable } from '../../fmi/description/description';
import type { Column, Span } from '../../records/tables/table-reader';
import { spelling } from '../planning/names';
import type { ExpectationEntry } from './schema';

/** A bound lies this share of a signal's range outside it, and a deadline this share of the run after its event. */
const slack = 0.1;
const maxSignals = 20;

/** Outwards, to the digit that the slack has. */
function rounded(value: number, room: number, direction: 'floor' | 'ceil'): number {
  const unit = 10 ** Math.floor(Math.log10(room));
  return significant(Math[direction](value / unit) * unit, 12);
}

/** Structured Text needs a point before an exponent. */
const real = (value: number): string => String(value).replace(/^(-?\d+)(e|$)/, '$1.0$2');

function rangeOf(values: Float64Array): [number, number] {
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

function bounds(name: string, { values }: Column): ExpectationEntry[] {
  const [low, high] = rangeOf(values);
  const room = slack * (high - low || Math.abs(high) || 1);
  return [
    {
      always: `${name} > ${real(rounded(low - room, room, 'floor'))} AND ${name} < ${real(rounded(high + room, room, 'ceil'))}`,
    },
  ];
}

/** That it leaves its first value in time, or else that it never does. */
function firstChange(
  { times, values }: Column,
  [start, stop]: Span,
  is: (value: number) => string,
): ExpectationEntry[] {
  const changed = values.findIndex((value) => value !== values[0]);
  if (changed < 0) return [{ always: is(values[0]!) }];
  const room = slack * Math.max(times[changed]! - start, slack * (stop - start));
  const until = rounded(times[changed]! + room, room, 'ceil');
  return [{ eventually: is(values[changed]!), ...(until < stop && { until }) }];
}

function expectationsOf(variable: Variable, column: Column, span: Span): ExpectationEntry[] {
  const name = spelling(variable.name);
  if (variable.storage.startsWith('Float')) return bounds(name, column);
  if (variable.storage === 'Boolean') return firstChange(column, span, (value) => (value ? name : `NOT ${name}`));
  const [low, high] = rangeOf(column.values);
  const range = low < high ? [{ always: `${name} >= ${low} AND ${name} <= ${high}` }] : [];
  return [...range, ...firstChange(column, span, (value) => `${name} = ${value}`)];
}

const inline = (entry: ExpectationEntry): string =>
  `{ ${Object.entries(entry)
    .map((pair) => pair.map((part) => JSON.stringify(part)).join(': '))
    .join(', ')} }`;

/** The text of a test file, or undefined if the run has no number or Boolean to expect something of. */
export function draftText(
  mapping: string,
  name: string,
  variables: readonly Variable[],
  run: { columns: readonly Column[]; span: Span },
): string | undefined {
  const [start, end] = run.span;
  const stop = end > start ? rounded(end, 1e-3 * (end - start), 'ceil') : end;
  const signals = variables.flatMap((variable) => {
    const column = run.columns.find((it) => it.name === variable.name);
    const isPlain = column?.form === 'number' && !column.exact && column.values.every(Number.isFinite);
    return isPlain && variable.storage !== 'String' ? { variable, column } : [];
  });
  const expectations = signals
    .slice(0, maxSignals)
    .flatMap(({ variable, column }) => expectationsOf(variable, column, [start, stop]));
  if (expectations.length === 0 || !(stop > start)) return undefined;
  return `{
  "version": 1,
  "mapping": ${JSON.stringify(mapping)},
  "tests": [
    {
      // This says what one run has done, with some room. Make it say what the controller must do.
      "name": ${JSON.stringify(name)},
      "stop": ${stop},
      "steps": [],
      "expect": [
${expectations.map((entry) => `        ${inline(entry)}`).join(',\n')}
      ]
    }
  ]
}
`;
}
