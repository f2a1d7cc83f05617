import { createHash } from 'node:crypto';
import type { Variable } from '../fmi/description';

export interface VariableSpec extends Partial<Pick<Variable, 'causality' | 'variability' | 'unit' | 'description'>> {
  name: string;
  /** Default: `Float64`. */
  type?: 'Float64' | 'Int32' | 'Boolean' | 'String';
  /** A variable without one is calculated. */
  start?: number | boolean | string;
  /** Makes it a continuous state. Its derivative is the variable `der(name)`, which is added. */
  state?: boolean;
  nominal?: number;
}

/** A model for the FMI shell, from which its description and its C struct are both generated. */
export interface ModelSpec {
  name: string;
  description: string;
  variables: VariableSpec[];
  indicators?: number;
  stopTime?: number;
  /** The model has a `step_completed` hook. */
  needsCompletedSteps?: boolean;
  /** Also refuses the calls that the standard forbids but that common importers make. */
  strict?: boolean;
}

export type SpecifiedVariable = VariableSpec & Required<Pick<VariableSpec, 'type' | 'causality' | 'variability'>>;

/** The variables with their defaults, and then the derivatives. A variable's reference is its index. */
export function variablesOf({ variables }: ModelSpec): SpecifiedVariable[] {
  const derivatives = variables
    .filter(({ state }) => state)
    .map(({ name }): VariableSpec => ({ name: `der(${name})` }));
  return [...variables, ...derivatives].map(({ type = 'Float64', causality = 'local', ...rest }) => ({
    type,
    causality,
    variability: causality === 'parameter' ? 'fixed' : type === 'Float64' ? 'continuous' : 'discrete',
    ...rest,
  }));
}

/** Ties a binary to its description. */
export function tokenOf(spec: ModelSpec): string {
  const hash = createHash('sha256').update(JSON.stringify(spec)).digest('hex');
  return `{${hash.slice(0, 32).replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-')}}`;
}
