import type { TypeObject } from 'koffi';
import { koffi } from '../../base/native/koffi';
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

/** A function of the C library that only returns 0. Through it, a stand-in's calls take the way of real ones. */
const idle = process.platform === 'linux' ? { library: koffi.load(null), name: 'pthread_getconcurrency' } : undefined;

/** The values that such a function gives must vary, or no input would change an output. */
const getsReals = (name: string): boolean => /Get(Real|Float64)$/.test(name);

/** Undefined where a stand-in's function is more than C can do. */
export function standInAddress(name: string): bigint | undefined {
  return idle && !getsReals(name) ? symbolAddress(idle.library, idle.name) : undefined;
}

function idleCall(parameters: (string | TypeObject)[], result: string): Call {
  if (idle && result === 'int') return idle.library.func(idle.name, result, parameters);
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
