import type { RowBlock, RowValues } from '../row-block';
import { Struct } from './struct';

/** `Rows` of kernel.h. */
export class NativeRows {
  readonly address: bigint;
  private readonly struct;

  constructor(
    private readonly rows: RowBlock,
    values: RowValues,
  ) {
    const offsets = Float64Array.from(values.offsets);
    this.struct = new Struct({ next: 0, end: 0, width: rows.width, cells: rows.cells, values: values.cells, offsets });
    this.address = this.struct.address;
  }

  /** Before the kernel fills any. */
  handOver(): void {
    const { doubles, at } = this.struct;
    doubles[at.next] = this.rows.next;
    doubles[at.end] = this.rows.end;
  }

  /** Afterwards. */
  takeBack(): void {
    this.rows.next = this.struct.doubles[this.struct.at.next]! | 0;
  }
}
