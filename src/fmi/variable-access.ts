import type { Scalar, Value } from '../base/value';
import { readString } from './c-runtime';
import type { StorageType, Variable } from './description';
import type { Reader, Writer } from './instance';

export type Cells =
  | Float64Array
  | Float32Array
  | Int8Array
  | Uint8Array
  | Int16Array
  | Uint16Array
  | Int32Array
  | Uint32Array
  | BigInt64Array
  | BigUint64Array;

/** The C functions that get and set one type of variable in one version of FMI. */
export interface Accessor {
  /** Makes the C array. Strings are an array of addresses. */
  cells(length: number): Cells;
  get(references: Uint32Array, cells: Cells): void;
  set(references: Uint32Array, cells: Cells | string[]): void;
}

interface Group {
  storage: StorageType;
  accessor: Accessor;
  /** For each variable of the group, its index among all. */
  slots: number[];
  references: Uint32Array;
  cells: Cells;
}

function fromCell(cell: number | bigint, storage: StorageType): Scalar {
  return storage === 'Boolean' ? cell !== 0 : storage === 'String' ? readString(cell as bigint) : cell;
}

/** Reads and writes any list of variables with one call per type. */
export class VariableAccess {
  constructor(private readonly accessorOf: (storage: StorageType) => Accessor) {}

  private groups(variables: readonly Variable[]): Group[] {
    return [...new Set(variables.map(({ storage }) => storage))].map((storage) => {
      const accessor = this.accessorOf(storage);
      const slots = variables.flatMap((variable, slot) => (variable.storage === storage ? [slot] : []));
      const references = Uint32Array.from(slots, (slot) => variables[slot]!.reference);
      return { storage, accessor, slots, references, cells: accessor.cells(slots.length) };
    });
  }

  reader(variables: readonly Variable[]): Reader {
    const groups = this.groups(variables);
    return (into: Value[]) => {
      for (const { storage, accessor, slots, references, cells } of groups) {
        accessor.get(references, cells);
        for (let i = 0; i < slots.length; i++) into[slots[i]!] = fromCell(cells[i]!, storage);
      }
    };
  }

  writer(variables: readonly Variable[]): Writer {
    const groups = this.groups(variables);
    return (values) => {
      for (const { storage, accessor, slots, references, cells } of groups) {
        if (storage === 'String') {
          accessor.set(
            references,
            slots.map((slot) => values[slot] as string),
          );
          continue;
        }
        for (let i = 0; i < slots.length; i++) cells[i] = values[slots[i]!] as number;
        accessor.set(references, cells);
      }
    };
  }
}
