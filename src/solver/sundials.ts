import type { LibraryHandle } from 'koffi';
import { BadInput } from '../base/failure';
import { koffi } from '../base/native/koffi';

type Call<Result = number> = (...args: unknown[]) => Result;

/** The names of CVODE's library in SUNDIALS 6 and 7. FMUBLOCK_CVODE gives its path instead. */
function candidates(): string[] {
  if (process.env.FMUBLOCK_CVODE) return [process.env.FMUBLOCK_CVODE];
  if (process.platform === 'win32') return ['sundials_cvode.dll'];
  if (process.platform === 'darwin')
    return ['', '/opt/homebrew/lib/', '/usr/local/lib/'].map((folder) => `${folder}libsundials_cvode.dylib`);
  return ['libsundials_cvode.so.7', 'libsundials_cvode.so.6', 'libsundials_cvode.so'];
}

function bind(library: LibraryHandle) {
  const call = <Result = number>(declaration: string): Call<Result> => library.func(declaration) as Call<Result>;
  return {
    createContext: call('int SUNContext_Create(void *, void *)'),
    wrapVector: call<bigint>('void *N_VMake_Serial(int64_t, void *, void *)'),
    scale: call<undefined>('void N_VScale(double, void *, void *)'),
    matrix: call<bigint>('void *SUNDenseMatrix(int64_t, int64_t, void *)'),
    linearSolver: call<bigint>('void *SUNLinSol_Dense(void *, void *, void *)'),
    create: call<bigint>('void *CVodeCreate(int, void *)'),
    init: call('int CVodeInit(void *, void *, double, void *)'),
    reinit: call('int CVodeReInit(void *, double, void *)'),
    tolerances: call('int CVodeSVtolerances(void *, double, void *)'),
    setLinearSolver: call('int CVodeSetLinearSolver(void *, void *, void *)'),
    setMaxStep: call('int CVodeSetMaxStep(void *, double)'),
    setStopTime: call('int CVodeSetStopTime(void *, double)'),
    step: call('int CVode(void *, double, void *, void *, int)'),
    lastOrder: call('int CVodeGetLastOrder(void *, void *)'),
    derivative: call('int CVodeGetDky(void *, double, int, void *)'),
    /** The address of a right-hand side function. */
    register: (f: (time: number, states: bigint, into: bigint) => number): bigint =>
      koffi.register(f, koffi.pointer(koffi.proto('int', ['double', 'void *', 'void *', 'void *']))),
  };
}

export type Sundials = ReturnType<typeof bind>;

export function loadSundials(): Sundials {
  for (const name of candidates()) {
    try {
      return bind(koffi.load(name));
    } catch {
      continue;
    }
  }
  throw new BadInput(
    'The CVODE solvers need SUNDIALS 6 or 7, which was not found. On Debian, run: sudo apt-get install libsundials-dev. ' +
      "Elsewhere, set FMUBLOCK_CVODE to the path of its CVODE library. The solver 'bdf' needs neither.",
  );
}
