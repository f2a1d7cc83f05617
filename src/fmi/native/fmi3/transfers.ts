import type { StorageType } from '../../description/description';
import { addressOf } from '../../../base/native/kernel';
import { readBytes } from '../c-runtime';
import type { Library } from '../library';
import { nativeTransfer, type NativeType, type Transfer, type TransferOf } from '../variable-access';

const cellTypes: Record<Exclude<StorageType, 'Binary'>, NativeType['Cells']> = {
  Float32: Float32Array,
  Float64: Float64Array,
  Int8: Int8Array,
  UInt8: Uint8Array,
  Int16: Int16Array,
  UInt16: Uint16Array,
  Int32: Int32Array,
  UInt32: Uint32Array,
  Int64: BigInt64Array,
  UInt64: BigUint64Array,
  Boolean: Uint8Array,
  Clock: Uint8Array,
  String: BigUint64Array,
};

function binaryTransfer(library: Library, handle: bigint, references: Uint32Array, count: number): Transfer {
  const [get, set] = ['Get', 'Set'].map((verb) =>
    library.checked(`fmi3${verb}Binary`, handle, ['void *', 'size_t', 'void *', 'void *', 'size_t']),
  );
  const [sizes, addresses] = [new BigUint64Array(count), new BigUint64Array(count)];
  let pool = Buffer.alloc(1);
  return {
    get() {
      get!(references, references.length, sizes, addresses, count);
      return Array.from(addresses, (address, i) => readBytes(address, Number(sizes[i])));
    },
    set(values) {
      // One buffer that stays referenced holds all values, and has an address even if they are empty.
      pool = Buffer.concat([...(values as Uint8Array[]), Buffer.alloc(1)]);
      let address = addressOf(pool);
      (values as Uint8Array[]).forEach(({ length }, i) => {
        addresses[i] = address;
        address += sizes[i] = BigInt(length);
      });
      set!(references, references.length, sizes, addresses, count);
    },
  };
}

export function transfers3(library: Library, handle: bigint): TransferOf {
  return (storage, references, count) =>
    storage === 'Binary'
      ? binaryTransfer(library, handle, references, count)
      : nativeTransfer(
          library,
          handle,
          { functions: `fmi3*${storage}`, Cells: cellTypes[storage] },
          storage,
          references,
          count,
        );
}
