import assert from 'node:assert/strict';
import fc from 'fast-check';
import { maxDecimalLength, writeDecimal } from '../../../src/base/csv/decimal';

const bytes = Buffer.alloc(3 + maxDecimalLength);
const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

function assertSpelled(value: number): void {
  for (const it of [value, -value]) {
    const text = bytes.toString('latin1', 3, writeDecimal(it, view, 3));
    if (text !== (Object.is(it, -0) ? '-0' : String(it))) assert.fail(`${it} is written as ${text}`);
  }
}

function assertSpelledAround(value: number): void {
  const [bits] = new BigInt64Array(Float64Array.of(value).buffer);
  const near = BigInt64Array.from([-2n, -1n, 0n, 1n, 2n], (offset) => bits! + offset);
  new Float64Array(near.buffer).forEach(assertSpelled);
}

describe('a number written into bytes', () => {
  it('has the text that JavaScript gives it', () => {
    fc.assert(fc.property(fc.double(), assertSpelled));
    [0, NaN, Infinity, Number.MAX_VALUE, Number.MIN_VALUE].forEach(assertSpelled);
    for (let i = 0; i < 50_000; i++) assertSpelled(Math.sin(i) * 10 ** ((i % 25) - 7));
  });

  it('has it around each power of two and of ten', () => {
    for (let exponent = -30; exponent < 70; exponent++) {
      assertSpelledAround(2 ** exponent);
      assertSpelledAround(Number(`1e${exponent}`));
    }
  });

  it('has it with few digits, and halfway between two decimals', () => {
    for (let i = 1; i < 5000; i++) {
      const value = Math.sin(i) * 10 ** ((i % 23) - 6);
      assertSpelledAround(Number(value.toPrecision(1 + (i % 17))));
      assertSpelled(Math.fround(value));
      assertSpelled(2 ** (i % 50) + i / 2 ** (i % 19));
    }
  });
});
