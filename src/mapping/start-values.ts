import type { Value } from '../base/value';
import type { Variable } from '../fmi/description';
import type { Assignment } from '../fmi/instance';
import { parseScalar } from '../fmi/literal';
import type { VariableIndex } from './variable-index';

function valueOf(variable: Variable, given: number | boolean | string): Value | undefined {
  const { storage, items } = variable;
  if (storage === 'String') return typeof given === 'string' ? given : undefined;
  if (items) return items.find(({ name, value }) => name === given || String(value) === String(given))?.value;
  if (typeof given !== 'number') return parseScalar(String(given), storage);
  // JSON has already rounded a whole number this large; in quotes it keeps its digits.
  if (storage.endsWith('Int64') && !Number.isSafeInteger(given)) return undefined;
  return Object.is(given, -0) && storage.startsWith('Float') ? given : parseScalar(String(given), storage);
}

/** A start value as a user gave it, or else the reason why the model cannot take it. */
export function startValue(index: VariableIndex, name: string, given: number | boolean | string): Assignment | string {
  const variable = index.find(name);
  if (!variable) return index.unknown(name);
  const { min, max, items, type } = variable;
  if (variable.variability === 'constant') return `'${name}' is a constant, so it takes no start value.`;
  if (variable.initial === 'calculated') {
    return `The model calculates '${name}', so it takes no start value. Set a parameter, an input or a state.`;
  }
  const value = valueOf(variable, given);
  if (value === undefined) {
    const expected = items
      ? `one of ${items.map((item) => `'${item.name}' (${item.value})`).join(', ')}`
      : `of type ${type}`;
    return `${JSON.stringify(given)} is no value for '${name}', which is ${expected}.`;
  }
  if (typeof value === 'number' || typeof value === 'bigint') {
    if (min !== undefined && value < min) return `'${name}' must be at least ${min}.`;
    if (max !== undefined && value > max) return `'${name}' must be at most ${max}.`;
  }
  return { variable, value };
}
