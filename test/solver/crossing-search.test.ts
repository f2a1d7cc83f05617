import assert from 'node:assert/strict';
import fc from 'fast-check';
import { CrossingSearch } from '../../src/solver/crossing-search';
import { assertClose } from '../support/assertions';

function search(functions, end, spacing = Infinity) {
  let probes = 0;
  const evaluate = (time, into) => functions.forEach((f, i) => (into[i] = f(time)));
  const finder = new CrossingSearch(functions.length, spacing, evaluate);
  evaluate(0, finder.before);
  finder.begin(0);
  for (finder.extendTo(end); !finder.done; probes++) finder.probe();
  return { crossing: finder.crossing, probes };
}

describe('the search for crossings', () => {
  it('finds the earliest root of several functions, just past it', () => {
    fc.assert(
      fc.property(fc.array(fc.double({ min: 0.001, max: 9, noNaN: true }), { minLength: 1, maxLength: 5 }), (roots) => {
        const { crossing } = search(
          roots.map((root, i) => (t) => (i % 2 ? 1 : -1) * Math.expm1(t - root)),
          10,
        );
        assert.ok(crossing >= Math.min(...roots));
        assertClose(crossing, Math.min(...roots), 1e-14);
      }),
    );
  });

  it('needs few evaluations on a smooth function, and a bounded number on a jump', () => {
    const [smooth, jump] = [search([Math.cos], 3), search([(t) => (t < 0.3 ? 1e-9 : -1)], 1)];
    assertClose([smooth.crossing, jump.crossing], [Math.PI / 2, 0.3], 1e-14);
    assert.ok(smooth.probes <= 15 && jump.probes <= 220, `${smooth.probes} and ${jump.probes}`);
  });

  it('sees a pulse that is longer than its spacing, though both ends have one sign', () => {
    const pulse = (t) => 0.006 - Math.abs(t - 0.505);
    assert.equal(search([pulse], 1).crossing, undefined);
    assertClose(search([pulse], 1, 0.01).crossing, 0.499, 1e-14);
  });
});
