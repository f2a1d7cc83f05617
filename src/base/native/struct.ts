import { addressOf } from './kernel';

type Field = number | bigint | ArrayBufferView;

/** A struct of the kernel's, all of whose fields take eight bytes: a number is a `double`, and all else a pointer. */
export class Struct<Name extends string> {
  readonly address: bigint;
  readonly doubles: Float64Array;
  /** Where each field begins in `doubles`. */
  readonly at = {} as Record<Name, number>;

  /** In the order that C has them in. A list is an array, or a struct within. Holding them keeps their memory alive. */
  constructor(readonly fields: Record<Name, Field | readonly Field[]>) {
    const cells: Field[] = [];
    for (const name of Object.keys(fields) as Name[]) {
      this.at[name] = cells.length;
      cells.push(...[fields[name]].flat());
    }
    this.doubles = new Float64Array(cells.length);
    const words = new BigUint64Array(this.doubles.buffer);
    for (const [i, cell] of cells.entries()) {
      if (typeof cell === 'number') this.doubles[i] = cell;
      else words[i] = typeof cell === 'bigint' ? cell : addressOf(cell);
    }
    this.address = addressOf(words);
  }
}
