import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { calloc, free } from '../c-runtime';
import type { ModelDescription, StorageType, Variable } from '../description';
import type { Assignment, Experiment, Instance, Reader, Writer } from '../instance';
import type { Library } from '../library';
import type { ModelLog } from '../log';
import { VariableAccess, type Accessor, type Cells } from '../variable-access';
import { variadicLogger } from '../variadic-logger';

const types: Partial<Record<StorageType, [string, new (length: number) => Cells]>> = {
  Float64: ['Real', Float64Array],
  Int32: ['Integer', Int32Array],
  Boolean: ['Boolean', Int32Array],
  String: ['String', BigUint64Array],
};

export interface Loaded {
  library: Library;
  log: ModelLog;
  description: ModelDescription;
  /** Where the FMU is unpacked. */
  folder: string;
}

/** What Model Exchange and Co-Simulation share in FMI 2. */
export abstract class Fmi2Instance implements Instance {
  protected readonly library: Library;
  protected readonly handle: bigint;
  /** The FMU may keep the address of this struct, so it lives as long as the instance. */
  private readonly callbacks: BigUint64Array;
  private readonly access = new VariableAccess((storage) => this.accessor(storage));
  private initialised = false;

  protected constructor({ library, log, description, folder }: Loaded, kind: 'me' | 'cs') {
    this.library = library;
    this.callbacks = BigUint64Array.of(variadicLogger(log), calloc, free, 0n, 0n);
    const parameters = ['const char *', 'int', 'const char *', 'const char *', 'void *', 'int', 'int'];
    const instantiate = library.bind<bigint | null>('fmi2Instantiate', parameters, 'void *');
    const resources = pathToFileURL(join(folder, 'resources')).href;
    const name = description.interfaces[kind]!.identifier;
    this.handle =
      instantiate(name, kind === 'me' ? 0 : 1, description.token, resources, this.callbacks, 0, 0) ??
      library.fail('fmi2Instantiate made no instance');
  }

  private accessor(storage: StorageType): Accessor {
    const [name, Cells] = types[storage]!;
    const { library, handle } = this;
    const [getName, setName] = [`fmi2Get${name}`, `fmi2Set${name}`];
    const get = library.bind(getName, ['void *', 'void *', 'size_t', 'void *']);
    const set = library.bind(setName, ['void *', 'void *', 'size_t', name === 'String' ? 'const char **' : 'void *']);
    return {
      cells: (length) => new Cells(length),
      get: (references, cells) => library.check(get(handle, references, references.length, cells), getName),
      set: (references, cells) => library.check(set(handle, references, references.length, cells), setName),
    };
  }

  private assign(assignments: Assignment[]): void {
    this.writer(assignments.map(({ variable }) => variable))(assignments.map(({ value }) => value));
  }

  initialise({ start, stop, tolerance, values }: Experiment): void {
    const { library, handle } = this;
    const setup = library.checked('fmi2SetupExperiment', handle, ['int', 'double', 'double', 'int', 'double']);
    setup(1, tolerance, start, stop === undefined ? 0 : 1, stop ?? 0);
    // An input may be set only in initialisation mode, and a guess (`approx`) only before it.
    this.assign(values.filter(({ variable }) => variable.causality !== 'input'));
    library.checked('fmi2EnterInitializationMode', handle)();
    this.assign(values.filter(({ variable }) => variable.causality === 'input'));
    library.checked('fmi2ExitInitializationMode', handle)();
    this.initialised = true;
  }

  reader(variables: readonly Variable[]): Reader {
    return this.access.reader(variables);
  }

  writer(variables: readonly Variable[]): Writer {
    return this.access.writer(variables);
  }

  close(): void {
    const { library, handle } = this;
    if (this.initialised && !library.failure) library.optional('fmi2Terminate', ['void *'])?.(handle);
    if (library.failure !== 'fatal') library.optional('fmi2FreeInstance', ['void *'], 'void')?.(handle);
  }
}
