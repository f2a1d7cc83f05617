import assert from 'node:assert/strict';
import { createStepper } from '../../src/solver/methods';
import { Segment } from '../../src/solver/segment';
import { assertClose } from '../support/assertions';

function solve(
  method,
  f,
  start,
  end,
  { tolerance = 1e-6, maxStep = Infinity, pause = () => false, onStep = (_) => void _ } = {},
) {
  let evaluations = 0;
  const derivatives = (time, states, into) => {
    assert.ok(time <= end);
    evaluations++;
    into.set(f(time, states));
    return into.every(Number.isFinite);
  };
  const stepper = createStepper(
    method,
    { size: start.length, derivatives },
    { relativeTolerance: tolerance, absoluteTolerance: tolerance / 100, maxStep },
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

describe('dopri5', () => {
  it('converges with order 5, in its dense output too', () => {
    const [coarse, fine] = [0.1, 0.05].map((maxStep) => errors('dopri5', { maxStep, tolerance: 1 }));
    assertClose([Math.log2(coarse.ends / fine.ends), Math.log2(coarse.middles / fine.middles)], [5, 5], 0.3);
  });

  it('keeps the error near the tolerance', () => {
    for (const tolerance of [1e-4, 1e-7, 1e-10]) assert.ok(errors('dopri5', { tolerance }).middles < 10 * tolerance);
  });

  it('solves an equation that depends on time', () => {
    assertClose(
      solve('dopri5', (t, [x]) => [x * Math.cos(t)], [1], 7, { tolerance: 1e-9 }).final,
      Math.exp(Math.sin(7)),
      1e-7,
    );
  });

  it('gives the same bits when it is paused after every evaluation', () => {
    let pauses = 0;
    const paused = solve('dopri5', oscillator, [1, 0], 10, { pause: () => ++pauses > 0 });
    assert.deepEqual(paused, solve('dopri5', oscillator, [1, 0], 10));
    assert.ok(pauses >= (paused.evaluations * 5) / 6);
  });

  it('takes a shorter step where the derivative is undefined', () => {
    assertClose(solve('dopri5', (_, [x]) => [-Math.sqrt(x)], [1], 1.99, { tolerance: 1e-3 }).final, 0.005 ** 2, 1e-4);
  });

  it('fails at the time of a singularity', () => {
    assert.throws(
      () => solve('dopri5', (_, [x]) => [x * x], [1], 2),
      (error) => /cannot go on/.test(error.message) && Math.abs(error.time - 1) < 1e-4,
    );
  });
});
