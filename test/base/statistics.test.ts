import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Thinner } from '../../src/analysis/signals/thinner';
import { measure, Samples, statisticsOf } from '../../src/base/statistics';
import { range } from '../support/assertions';

describe('delay statistics', () => {
  it('of the numbers 1 to 2000 are those of the formulas', () => {
    const samples = new Samples();
    for (const value of range(2000, 1).reverse()) samples.add(value);
    const rms = Math.sqrt((2001 * 4001) / 6);
    assert.deepEqual(statisticsOf(samples.values), {
      count: 2000,
      mean: 1000.5,
      variance: (2000 ** 2 - 1) / 12,
      rms,
      min: 1,
      p50: 1000,
      p99: 1980,
      max: 2000,
    });
  });

  it('have the percentiles and the trimmed values that sorting gives', () => {
    const lists = fc.array(fc.oneof(fc.nat(3), fc.integer()), { minLength: 1, maxLength: 300, size: 'max' });
    fc.assert(
      fc.property(lists, (list) => {
        const values = Float64Array.from(list);
        const sorted = values.toSorted();
        const { p50, p99 } = statisticsOf(values);
        const cut = Math.floor(list.length / 40);
        assert.deepEqual(
          [p50, p99],
          [50, 99].map((percent) => sorted[Math.ceil((percent * list.length) / 100) - 1]),
        );
        const ranks = ({ count, min, p50, p99, max, mean }) => [count, min, p50, p99, max, mean];
        const expected = [sorted, sorted.slice(cut, list.length - cut)].map(statisticsOf);
        assert.deepEqual(Object.values(measure(values.slice())).map(ranks), expected.map(ranks));
        assert.deepEqual([...values], list);
      }),
    );
  });

  it('have those percentiles for long lists too, whether they are sorted, repeat or are scattered', () => {
    for (const value of [(i) => i, (i) => -i, () => 7, (i) => i % 3, (i) => Math.sin(i * i)]) {
      const values = Float64Array.from(range(20_000), value);
      const sorted = values.toSorted();
      const { raw, trimmed } = measure(values);
      assert.deepEqual(
        [raw.p50, raw.p99, trimmed.min, trimmed.p99, trimmed.max],
        [9999, 19_799, 500, 19_309, 19_499].map((rank) => sorted[rank]),
      );
    }
  });

  it('of no event are null, not zero', () => {
    assert.deepEqual(new Set(Object.values(statisticsOf(new Float64Array()))), new Set([0, null]));
  });
});

describe('thinning a series for a plot', () => {
  it('keeps its peaks and both its ends', () => {
    const thinner = new Thinner('x');
    for (const i of range(100_000)) thinner.add(i, i === 31_337 ? 9 : i === 77_777 ? -9 : Math.sin(i));
    const { times, values } = thinner.series;
    assert.ok(times.length <= 6003);
    assert.deepEqual(
      [times[0], times.at(-1), times[values.indexOf(9)], times[values.indexOf(-9)]],
      [0, 99_999, 31_337, 77_777],
    );
  });
});
