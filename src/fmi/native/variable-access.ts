import type { Scalar, Value } from '../../base/value';
import type { Doubles } from '../calls';
import { assumedValue, elementCount, wholeOf, type ShapeOf } from '../description/array-sizes';
import type { StorageType, Variable } from '../description/description';
import type { Reader, Writer } from '../instance';
import { readString } from './c-runtime';
import type { CallList } from './calls/call-list';
import type { Library } from './library';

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

/** Moves `count` values, those of the referenced variables one after the other, with one call. */
export interface Transfer {
  /** The result holds until the next call. */
  get(): ArrayLike<Scalar>;
  set(values: readonly Scalar[]): void;
  /** The parts of a transfer of doubles. Most values are, and code that meets only them is far quicker. */
  doubles?: { cells: Float64Array; get: CallList; set: CallList };
}

export type TransferOf = (storage: StorageType, references: Uint32Array, count: number) => Transfer;

export interface NativeType {
  /** The name of its C functions, with `*` for `Get` or `Set`. */
  functions: string;
  Cells: new (length: number) => Cells;
}

/** The transfer for the types that are plain C arrays. FMI 3 passes the count of values too; the others ignore it. */
export function nativeTransfer(
  library: Library,
  handle: bigint,
  { functions, Cells }: NativeType,
  ...[storage, references, count]: Parameters<TransferOf>
): Transfer {
  const [getName, setName] = [functions.replace('*', 'Get'), functions.replace('*', 'Set')];
  const cells = new Cells(count);
  const rest = [references, references.length, cells, count];
  const get = library.callList({ name: getName, instance: handle, rest });
  if (storage === 'String') {
    const set = library.checked(setName, handle, ['void *', 'size_t', 'const char **', 'size_t']);
    return {
      get() {
        get.run();
        return Array.from(cells as BigUint64Array, readString);
      },
      set: (values) => set(references, references.length, values, count),
    };
  }

  const set = library.callList({ name: setName, instance: handle, rest });
  const flags: boolean[] | undefined = storage === 'Boolean' || storage === 'Clock' ? [] : undefined;
  return {
    doubles: cells instanceof Float64Array ? { cells, get, set } : undefined,
    get() {
      get.run();
      if (flags) for (let i = 0; i < count; i++) flags[i] = cells[i] !== 0;
      return flags ?? cells;
    },
    set(values) {
      for (let i = 0; i < count; i++) cells[i] = values[i] as number;
      set.run();
    },
  };
}

/** Where a variable's values stand in a transfer. */
interface Place {
  /** Its index among the variables of the reader or writer. */
  slot: number;
  offset: number;
  /** Undefined for a scalar. */
  length: number | undefined;
  negated: boolean;
}

interface Group {
  transfer: Transfer;
  places: Place[];
  /** The arrays of which only some elements are wanted, and their offsets. */
  partial: Map<Variable, number>;
}

const negate = (value: Scalar): Scalar => (typeof value === 'boolean' ? !value : 0 - (value as number));

const isPlain = ({ places, partial }: Group): boolean =>
  partial.size === 0 && places.every(({ length, negated }) => length === undefined && !negated);

function groupReader(group: Group): Reader {
  const { transfer, places } = group;
  if (transfer.doubles && isPlain(group)) {
    const { cells, get } = transfer.doubles;
    return (into) => {
      get.run();
      for (let i = 0; i < places.length; i++) into[places[i]!.slot] = cells[places[i]!.offset]!;
    };
  }
  return (into) => {
    const values = transfer.get();
    for (const { slot, offset, length, negated } of places) {
      if (length !== undefined) into[slot] = Array.prototype.slice.call(values, offset, offset + length) as Scalar[];
      else into[slot] = negated ? negate(values[offset]!) : values[offset]!;
    }
  };
}

/** For a group that `isPlain`. */
function plainWriter({ transfer, places }: Group): Writer {
  if (transfer.doubles) {
    const { cells, set } = transfer.doubles;
    return (values) => {
      for (let i = 0; i < places.length; i++) cells[places[i]!.offset] = values[places[i]!.slot] as number;
      set.run();
    };
  }
  const flat: Scalar[] = [];
  return (values) => {
    for (const { slot, offset } of places) flat[offset] = values[slot] as Scalar;
    transfer.set(flat);
  };
}

function inTurn<Values>(parts: ((values: Values) => void)[]): (values: Values) => void {
  if (parts.length === 1) return parts[0]!;
  return (values) => {
    for (const part of parts) part(values);
  };
}

/** Reads and writes any list of variables with one call per type. */
export class VariableAccess {
  /** What was last written to each array, for writing single elements where the array may not be read. */
  private readonly arrays = new Map<number, Scalar[]>();

  constructor(
    private readonly transferOf: TransferOf,
    private readonly shapeOf: ShapeOf = () => [],
  ) {}

  private groups(variables: readonly Variable[]): Group[] {
    return [...new Set(variables.map(({ storage }) => storage))].flatMap((storage) => {
      // Aliases, and the elements of one array, share a reference.
      const offsets = new Map<number, number>();
      const partial = new Map<Variable, number>();
      let count = 0;
      const places = variables.flatMap((variable, slot): Place[] => {
        if (variable.storage !== storage) return [];
        const { reference, element, dimensions, negated = false } = variable;
        const length = elementCount(this.shapeOf(wholeOf(variable)));
        if (!offsets.has(reference)) offsets.set(reference, (count += length) - length);
        const offset = offsets.get(reference)!;
        if (element) partial.set(element.array, offset);
        return [
          { slot, offset: offset + (element?.index ?? 0), length: dimensions.length > 0 ? length : undefined, negated },
        ];
      });
      const transfer =
        count > 0
          ? this.transferOf(storage, Uint32Array.from(offsets.keys()), count)
          : { get: () => [], set: () => undefined };
      return { transfer, places, partial };
    });
  }

  readonly reader = (variables: readonly Variable[]): Reader => inTurn(this.groups(variables).map(groupReader));

  readonly writer = (variables: readonly Variable[]): Writer =>
    inTurn(
      this.groups(variables).map((group) => (isPlain(group) ? plainWriter(group) : this.groupWriter(group, variables))),
    );

  readonly doubles = (variables: readonly Variable[]): Doubles | undefined => {
    const [group, other] = this.groups(variables);
    const parts = group && !other && isPlain(group) ? group.transfer.doubles : undefined;
    return parts && { ...parts, offsets: group!.places.map(({ offset }) => offset) };
  };

  private groupWriter({ transfer, places, partial }: Group, variables: readonly Variable[]): Writer {
    return (values) => {
      const flat: Scalar[] = [];
      for (const [array, offset] of partial) this.lastWritten(array).forEach((value, i) => (flat[offset + i] = value));
      for (const { slot, offset, length, negated } of places) {
        const value = values[slot]!;
        if (length === undefined) flat[offset] = negated ? negate(value as Scalar) : (value as Scalar);
        else (value as Scalar[]).forEach((scalar, i) => (flat[offset + i] = scalar));
        if (length !== undefined) this.arrays.set(variables[slot]!.reference, flat.slice(offset, offset + length));
      }
      for (const [array, offset] of partial)
        this.arrays.set(array.reference, flat.slice(offset, offset + this.lastWritten(array).length));
      transfer.set(flat);
    };
  }

  private lastWritten(array: Variable): Scalar[] {
    return this.arrays.get(array.reference) ?? (this.assumedValue(array) as Scalar[]);
  }

  assumedValue(variable: Variable): Value {
    return assumedValue(variable, this.shapeOf);
  }
}

/** The access of FMI 1 and 2, which have four types and no arrays. */
export function scalarAccess(
  library: Library,
  handle: bigint,
  prefix: string,
  BooleanCells: NativeType['Cells'],
): VariableAccess {
  const types: Partial<Record<StorageType, NativeType>> = {
    Float64: { functions: `${prefix}*Real`, Cells: Float64Array },
    Int32: { functions: `${prefix}*Integer`, Cells: Int32Array },
    Boolean: { functions: `${prefix}*Boolean`, Cells: BooleanCells },
    String: { functions: `${prefix}*String`, Cells: BigUint64Array },
  };
  return new VariableAccess((storage, ...rest) => nativeTransfer(library, handle, types[storage]!, storage, ...rest));
}
