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

const [smallest, limit] = [1e-6, 1e15];
const powersOfTen = Float64Array.from({ length: 29 }, (_, i) => Number(`1e${i - 6}`));
const tenTo = (exponent: number): number => powersOfTen[exponent + 6]!;
/** Half the gap between the doubles of each binary exponent, from -20 on. */
const halfGaps = Float64Array.from({ length: 70 }, (_, i) => 1 / Number(1n << BigInt(73 - i)));
/** In units of the 17th digit. It is far more than the one rounding in the sum below. */
const doubt = 1e-6;

const [zero, point, minus] = [0x30, 0x2e, 0x2d];
const bits = new DataView(new ArrayBuffer(8));
/** The two characters of each number below 100. */
const pairs = Uint16Array.from({ length: 100 }, (_, i) => ((zero + Math.floor(i / 10)) << 8) + zero + (i % 10));

/** The leading 26 bits of a double. Products of such halves are exact. */
function upperHalf(x: number): number {
  const spread = 134217729 * x;
  return spread - (spread - x);
}

/** What rounding has taken from `a * b`, after Dekker. */
function productError(a: number, b: number): number {
  const a1 = upperHalf(a);
  const b1 = upperHalf(b);
  return a1 * b1 - a * b + a1 * (b - b1) + (a - a1) * b1 + (a - a1) * (b - b1);
}

/** The roundest whole number within `reach` of `exact`, and of those the nearest. NaN if that is too close to call. */
function roundest(exact: number, reach: number): number {
  for (let unit = 100; unit >= 1; unit = (unit / 10) | 0) {
    const rounded = Math.floor(exact / unit + 0.5) * unit;
    const distance = Math.abs(rounded - exact);
    if (distance < reach + doubt) return distance < reach - doubt && distance < unit / 2 - doubt ? rounded : NaN;
  }
  return NaN;
}

function writeFourDigits(digits: number, into: DataView, at: number): void {
  const upper = (digits / 100) | 0;
  into.setUint32(at, (pairs[upper]! << 16) | pairs[digits - 100 * upper]!);
}

function writeEightDigits(digits: number, into: DataView, at: number): void {
  const upper = (digits / 10_000) | 0;
  writeFourDigits(upper, into, at);
  writeFourDigits(digits - 10_000 * upper, into, at + 4);
}

/** Writes the 17 digits `upper` × 10^8 + `lower`, of which the first is worth 10^`exponent`, without needless zeros. */
function writeDigits(upper: number, lower: number, exponent: number, into: DataView, at: number): number {
  const start = at + 1 + Math.max(0, -exponent);
  for (let i = at; i < start; i++) into.setUint8(i, zero);
  const first = (upper / 100_000_000) | 0;
  into.setUint8(start, zero + first);
  writeEightDigits(upper - 100_000_000 * first, into, start + 1);
  writeEightDigits(lower, into, start + 9);

  const pointAt = at + 1 + Math.max(0, exponent);
  for (let i = at; i < pointAt; i++) into.setUint8(i, into.getUint8(i + 1));
  into.setUint8(pointAt, point);
  let end = lower === 0 ? Math.max(start + 9, pointAt + 1) : start + 17;
  while (into.getUint8(end - 1) === zero) end--;
  return end === pointAt + 1 ? pointAt : end;
}

function writePlainly(value: number, into: DataView, at: number): number {
  const text = formatValue(value);
  for (let i = 0; i < text.length; i++) into.setUint8(at + i, text.charCodeAt(i));
  return at + text.length;
}

/** Writes the text of `formatValue`, and returns where it ends. */
export function writeDecimal(value: number, into: DataView, at: number): number {
  const size = Math.abs(value);
  if (!(size >= smallest && size < limit)) return writePlainly(value, into, at);
  bits.setFloat64(0, size, true);
  const binaryExponent = (bits.getUint32(4, true) >>> 20) - 1023;
  // 1233 / 4096 is the logarithm of 2.
  let exponent = ((binaryExponent + 1) * 1233) >> 12;
  if (size < tenTo(exponent)) exponent--;

  const scale = tenTo(16 - exponent);
  const scaled = size * scale;
  const upper = Math.floor(scaled * 1e-8);
  // Below a power of two the gap is narrower, but those in range are exact in 15 digits.
  const lower = roundest(scaled - upper * 1e8 + productError(size, scale), halfGaps[binaryExponent + 20]! * scale);
  if (Number.isNaN(lower)) return writePlainly(value, into, at);

  const carry = lower < 0 ? -1 : lower >= 1e8 ? 1 : 0;
  into.setUint8(at, minus);
  return writeDigits((upper + carry) | 0, (lower - carry * 1e8) | 0, exponent, into, value < 0 ? at + 1 : at);
}
