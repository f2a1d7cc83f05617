import assert from 'node:assert/strict';
import { Bdf } from '../../src/solver/bdf';
import { createStepper } from '../../src/solver/methods';
import { Segment } from '../../src/solver/segment';
import { assertClose } from '../support/assertions';

function solve(
  method,
  f,
  start,
  end,
  {
    tolerance = 1e-6,
    absolute = tolerance / 100,
    maxStep = Infinity,
    pause = () => false,
    onStep = (_) => void _,
  } = {},
) {
  let evaluations = 0;
  const derivatives = (time, states, into) => {
    assert.ok(time <= end);
    evaluations++;
    into.set(f(time, states));
    return into.every(Number.isFinite);
  };
  const stepper = (typeof method === 'string' ? createStepper.bind(undefined, method) : method)(
    { size: start.length, derivatives },
    { relativeTolerance: tolerance, absoluteTolerance: absolute, maxStep },
  );
  stepper.restart(
    0,
    Float64Array.from(start),
    Float64Array.from(start, () => 1),
  );
  const segment = new Segment(start.length);
  while (segment.end < end) if (stepper.step(end, pause, segment)) onStep(segment);
  return { final: [...segment.final], evaluations };
}

const oscillator = (_, [x, v]) => [v, -x];

/** The largest errors on x = cos t, at the ends of the steps and in their middles. */
function errors(method, options) {
  const worst = { ends: 0, middles: 0 };
  const between = new Float64Array(2);
  const onStep = (segment) => {
    const middle = (segment.start + segment.end) / 2;
    segment.statesAt(middle, between);
    worst.ends = Math.max(worst.ends, Math.abs(segment.final[0] - Math.cos(segment.end)));
    worst.middles = Math.max(worst.middles, Math.abs(between[0] - Math.cos(middle)));
  };
  solve(method, oscillator, [1, 0], 10, { ...options, onStep });
  return worst;
}

const robertson = (_, [a, b, c]) => [-0.04 * a + 1e4 * b * c, 0.04 * a - 1e4 * b * c - 3e7 * b * b, 3e7 * b * b];
const vanDerPol = (_, [x, v]) => [v, 1000 * (1 - x * x) * v - x];
const adaptive = ['dopri5', 'bdf', 'auto', 'cvode-adams', 'cvode-bdf'];

describe('the solvers', () => {
  for (const [method, order] of Object.entries({ euler: 1, rk4: 4, dopri5: 5 })) {
    it(`${method} converges with order ${order}, in its dense output too`, () => {
      const [coarse, fine] = [0.02, 0.01].map((step) => errors(method, { maxStep: step * order, tolerance: 1 }));
      assertClose([Math.log2(coarse.ends / fine.ends), Math.log2(coarse.middles / fine.middles)], [order, order], 0.3);
    });
  }

  for (const order of [1, 2, 3, 4, 5]) {
    it(`bdf converges with order ${order} where that is its highest`, () => {
      const [coarse, fine] = [1, 0.1 ** order].map((share) => {
        const steps = [];
        const onStep = ({ start, end, final }) => steps.push([end - start, Math.abs(final[0] - Math.cos(end))]);
        solve((ode, options) => new Bdf(ode, options, order), oscillator, [1, 0], 10, {
          tolerance: 1e-5 * share,
          absolute: 1e-5 * share,
          onStep,
        });
        return { count: steps.length, error: Math.max(...steps.map(([, error]) => error)) };
      });
      assertClose(Math.log(coarse.error / fine.error) / Math.log(fine.count / coarse.count), order, 0.15 * order);
    });
  }

  it('euler takes the steps of the textbook', () => {
    assertClose(solve('euler', (_, [x]) => [-x], [1], 1, { maxStep: 0.1 }).final, 0.9 ** 10, 1e-15);
  });

  for (const method of adaptive) {
    it(`${method} keeps the error near the tolerance, between its steps too`, () => {
      for (const tolerance of [1e-4, 1e-7, 1e-10]) {
        const { middles } = errors(method, { tolerance });
        assert.ok(middles < (/dopri5|auto/.test(method) ? 10 : 300) * tolerance, `${middles} at ${tolerance}`);
      }
    });

    it(`${method} solves an equation that depends on time`, () => {
      assertClose(
        solve(method, (t, [x]) => [x * Math.cos(t)], [1], 7, { tolerance: 1e-9 }).final,
        Math.exp(Math.sin(7)),
        1e-6,
      );
    });

    it(`${method} takes a shorter step where the derivative is undefined`, () => {
      assertClose(solve(method, (_, [x]) => [-Math.sqrt(x)], [1], 1.9, { tolerance: 1e-4 }).final, 0.05 ** 2, 1e-4);
    });
  }

  for (const method of ['rk4', 'dopri5', 'bdf', 'auto']) {
    it(`${method} gives the same bits when it is paused at every evaluation`, () => {
      let pauses = 0;
      const paused = solve(method, oscillator, [1, 0], 10, { maxStep: 0.5, pause: () => ++pauses > 0 });
      assert.deepEqual(paused, solve(method, oscillator, [1, 0], 10, { maxStep: 0.5 }));
      assert.ok(pauses >= paused.evaluations / 3);
    });
  }

  for (const method of ['dopri5', 'bdf', 'auto']) {
    it(`${method} fails at the time of a singularity`, () => {
      assert.throws(
        () => solve(method, (_, [x]) => [x * x], [1], 2),
        (error) => /cannot go on/.test(error.message) && Math.abs(error.time - 1) < 1e-3,
      );
    });
  }

  // The values are those of the Test Set for IVP Solvers by F. Mazzia and C. Magherini.
  for (const method of ['bdf', 'auto', 'cvode-bdf']) {
    it(`${method} meets the published values of Robertson's reaction, in few evaluations`, () => {
      const { final, evaluations } = solve(method, robertson, [1, 0, 0], 1e11, { tolerance: 1e-7, absolute: 1e-18 });
      const published = [0.2083340149701255e-7, 0.8333360770334713e-13, 0.999999979166505];
      assertClose(
        final.map((value, i) => value / published[i]),
        [1, 1, 1],
        1e-4,
      );
      assert.ok(evaluations < 10_000, `${evaluations} evaluations`);
    });

    it(`${method} meets the published values of Van der Pol's oscillator at mu = 1000, in few evaluations`, () => {
      const { final, evaluations } = solve(method, vanDerPol, [2, 0], 2000, { tolerance: 1e-7 });
      assertClose([final[0] / 1.706167732170469, final[1] / -0.8928097010248125e-3], [1, 1], 1e-4);
      assert.ok(evaluations < 15_000, `${evaluations} evaluations`);
    });
  }

  it('auto stays explicit on a model that is not stiff, and goes back when the stiffness ends', () => {
    assert.deepEqual(solve('auto', oscillator, [1, 0], 100), solve('dopri5', oscillator, [1, 0], 100));
    const fading = (t, [x, v, z]) => [v, -x, (t < 10 ? -1e5 : -1) * (z - x)];
    const [auto, bdf] = ['auto', 'bdf'].map((method) => solve(method, fading, [1, 0, 1], 1000));
    assert.ok(Math.abs(auto.final[0] - Math.cos(1000)) < Math.abs(bdf.final[0] - Math.cos(1000)) / 3);
  });
});
