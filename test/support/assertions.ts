import assert from 'node:assert/strict';

/** For two numbers, or two lists of them. */
export function assertClose(actual, expected, tolerance) {
  const [got, wanted] = [[actual].flat(), [expected].flat()];
  const isClose = got.length === wanted.length && got.every((value, i) => Math.abs(value - wanted[i]) <= tolerance);
  assert.ok(isClose, `${got.join(', ')}\nis not within ${tolerance} of\n${wanted.join(', ')}`);
}

export async function until(isMet, what = 'the condition', seconds = 20) {
  for (const end = Date.now() + 1000 * seconds; !(await isMet());) {
    assert.ok(Date.now() < end, `Waited ${seconds} s for ${what}`);
    await sleep(5);
  }
}

export const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
export const range = (count, from = 0) => Array.from({ length: count }, (_, i) => from + i);
