import type { TypeObject } from 'koffi';
import { kernel } from '../../base/native/kernel';
import type { Executable } from '../archive/executable';
import { symbolAddress } from './c-runtime';

/** The same FMU without its binary: every call succeeds, and does nothing but give numbers. */
export function standIn(executable: Executable): Executable {
  const { description, members } = executable;
  const few = {
    stateCount: Math.min(description.stateCount, 4),
    indicatorCount: Math.min(description.indicatorCount, 4),
  };
  return { ...executable, description: { ...description, ...few }, binary: '', members: members.map(standIn) };
}

type Call = (...args: unknown[]) => unknown;

const getsReals = (name: string): boolean => /Get(Real|Float64)$/.test(name);
const getsDerivatives = (name: string): boolean => /Get(ContinuousState)?Derivatives$/.test(name);

/** Of a function in stand-in.c. Undefined without the kernel. */
export function standInAddress(name: string): bigint | undefined {
  const kind = getsReals(name) ? 'reals' : getsDerivatives(name) ? 'derivatives' : 'idle';
  return kernel && symbolAddress(kernel, `stand_in_${kind}`);
}

function idleCall(parameters: (string | TypeObject)[], result: string): Call {
  if (kernel && result === 'int') return kernel.func('stand_in_idle', result, parameters);
  const returned = result === 'void *' ? 1n : 0;
  // Each bound function is a new target to the compiler, as each C function is.
  return (() => returned).bind(undefined);
}

/** What a stand-in has for the C function of that name. */
export function standInFunction(name: string, parameters: (string | TypeObject)[], result: string): Call {
  const call = idleCall(parameters, result);
  if (!name.includes('Get')) return call;
  const varies = getsReals(name);
  let value = 0.1;
  const get: Call = (...args) => {
    if (varies) value = (value + 1e-6) % 1;
    for (const it of args) if (it instanceof Float64Array) for (let i = 0; i < it.length; i++) it[i] = value;
    return call(...args);
  };
  return get.bind(undefined);
}
