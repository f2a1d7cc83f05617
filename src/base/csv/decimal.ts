/*
 * Writes a double as `String` does, but straight into bytes and several times as fast.
 *
 * The number is scaled to 17 digits before the point. That product is exact as the sum of two doubles, since the powers
 * of ten up to 10^22 are. Any decimal within half a gap between doubles reads back as the number, and the shortest of
 * them is the nearest multiple of 100, of 10 or of 1. Whatever is out of range or too close to call is left to `String`.
 */
import { formatValue } from '../value';

/** `writeDecimal` touches at most so many bytes. */
export const maxDecimalLength = 32;

const powersOfTen = Float64Array.from({ length: 29 }, (_, i) => Number(`1e${i - 6}`));
/** Half the gap between the doubles of each binary exponent, from -20 on. */
const halfGaps = Float64Array.from({ length: 70 }, (_, i) => 1 / Number(1n << BigInt(73 - i)));
const bits = new DataView(new ArrayBuffer(8));

/** The four characters of a number below 10,000, the first in the lowest byte. */
function fourDigits(number: number): number {
  const hundreds = (number * 5243) >> 19;
  const pairs = hundreds | ((number - 100 * hundreds) << 16);
  const tens = (Math.imul(pairs, 103) >> 10) & 0x000f000f;
  return tens | ((pairs - 10 * tens) << 8) | 0x30303030;
}

function writeEightDigits(number: number, into: DataView, at: number): void {
  const upper = (number / 10_000) | 0;
  into.setInt32(at, fourDigits(upper), true);
  into.setInt32(at + 4, fourDigits((number - 10_000 * upper) | 0), true);
}

/** Writes the 17 digits `upper` × 10^8 + `lower`, of which the first is worth 10^`exponent`, without needless zeros. */
function writeDigits(upper: number, lower: number, exponent: number, into: DataView, at: number): number {
  const zero = 0x30;
  const start = at + 1 + Math.max(0, -exponent);
  into.setInt32(at, 0x30303030);
  into.setInt32(at + 4, 0x30303030);
  const first = (upper / 100_000_000) | 0;
  into.setUint8(start, zero + first);
  writeEightDigits((upper - 100_000_000 * first) | 0, into, start + 1);
  if (lower !== 0 || exponent > 8) writeEightDigits(lower, into, start + 9);

  const pointAt = at + 1 + Math.max(0, exponent);
  for (let i = at; i < pointAt; i++) into.setUint8(i, into.getUint8(i + 1));
  into.setUint8(pointAt, 0x2e);
  let end = lower === 0 ? Math.max(start + 9, pointAt + 1) : start + 17;
  while (into.getUint8(end - 1) === zero) end--;
  return end === pointAt + 1 ? pointAt : end;
}

function writePlainly(value: number, into: DataView, at: number): number {
  const text = formatValue(value);
  for (let i = 0; i < text.length; i++) into.setUint8(at + i, text.charCodeAt(i));
  return at + text.length;
}

/** Writes the text of `formatValue`, and returns where it ends. It is one function, since a double that is passed on becomes an object. */
export function writeDecimal(value: number, into: DataView, at: number): number {
  const size = Math.abs(value);
  if (!(size >= 1e-6 && size < 1e15)) return writePlainly(value, into, at);
  bits.setFloat64(0, size, true);
  const binaryExponent = (bits.getInt32(4, true) >> 20) - 1023;
  // 1233 / 4096 is the logarithm of 2.
  const estimate = ((binaryExponent + 1) * 1233) >> 12;
  const exponent = size < powersOfTen[estimate + 6]! ? estimate - 1 : estimate;
  const scale = powersOfTen[16 - exponent + 6]!;

  // What rounding takes from the product, after Dekker: each factor is split into halves whose products are exact.
  const scaled = size * scale;
  const size1 = 134217729 * size - (134217729 * size - size);
  const scale1 = 134217729 * scale - (134217729 * scale - scale);
  const size2 = size - size1;
  const scale2 = scale - scale1;
  const lost = size1 * scale1 - scaled + size1 * scale2 + size2 * scale1 + size2 * scale2;
  const upper = Math.floor(scaled * 1e-8);
  const exact = scaled - upper * 1e8 + lost;

  // Below a power of two the gap is narrower, but those in range are exact in 15 digits.
  const reach = halfGaps[binaryExponent + 20]! * scale;
  // It is far more than the one rounding in `exact`.
  const doubt = 1e-6;
  let unit = 100;
  let lower = Math.floor(exact * 0.01 + 0.5) * 100;
  if (Math.abs(lower - exact) > reach + doubt) {
    unit = 10;
    lower = Math.floor(exact * 0.1 + 0.5) * 10;
    if (Math.abs(lower - exact) > reach + doubt) {
      unit = 1;
      lower = Math.floor(exact + 0.5);
    }
  }
  const distance = Math.abs(lower - exact) + doubt;
  if (distance > reach || 2 * distance > unit) return writePlainly(value, into, at);

  const carry = lower < 0 ? -1 : lower >= 1e8 ? 1 : 0;
  into.setUint8(at, 0x2d);
  return writeDigits((upper + carry) | 0, (lower - carry * 1e8) | 0, exponent, into, value < 0 ? at + 1 : at);
}
