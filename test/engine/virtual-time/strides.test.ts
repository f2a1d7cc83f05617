// The kernel's strides against the usual cycle. Tally's digest is equal only if the FMU has had the very same calls.
import assert from 'node:assert/strict';
import { kernel } from '../../../src/base/native/kernel';
import { dice } from '../../support/dice';
import { attemptHere, simulateHere, watchingCalls } from '../../support/offline';
import { part, writeParts } from '../../support/ssp';

const withoutKernel = { pause: () => false, patience: Infinity };

/** It pauses and loses its calm by chance. */
function restlessPace({ below, pick }) {
  const calm = Int32Array.of(1);
  const chances = Array.from({ length: 97 }, () => below(20));
  let asked = 0;
  const pause = () => {
    const chance = chances[asked++ % chances.length];
    calm[0] = Number(chance > 4);
    return chance === 0;
  };
  return { pause: Object.assign(pause, { calm }), patience: pick([1, 3, Infinity]) };
}

async function outcomeOf(model, options, pace) {
  const { failure, blocks, ...rest } = await attemptHere(model, { ...options, pace });
  return { blocks, result: { ...rest, failure: failure && [failure.error.message, failure.time] } };
}

/** Returns what both have given. */
async function assertSame(model, options, pace) {
  const { result } = await outcomeOf(model, options, withoutKernel);
  const stridden = await outcomeOf(model, options, pace);
  assert.deepEqual(stridden.result, result, `${model} differs with ${JSON.stringify(options)}`);
  return { ...result, blocks: stridden.blocks };
}

const jumps = 'time,u\n0,0\n1.5,1\n2.305,-1\n';

const kinds = {
  me: {
    models: ['Tally', 'Tally1me', 'Tally3'],
    options: { interface: 'me', stop: 6, step: 0.05 },
    troubles: {
      'nothing happens': [{}],
      'the model turns stiff': [{ mu: 300 }],
      'a derivative jumps': [{ kick: 50 }],
      'derivatives are undefined here and there': [{ undefinedShare: 0.03 }],
      'derivatives overflow here and there': [{ overflowShare: 0.03 }],
      'completed steps ask for events': [{ stepsPerEvent: 7 }],
      'time events come': [{ tickPeriod: 0.75 }],
      'the model ends itself': [{ tickPeriod: 0.75, lastTick: 5 }],
      'an output is NaN': [{ nanFrom: 2 }],
      'an evaluation fails': [{ failFrom: 3.01, failingHook: 0 }, /Derivatives returned Error/],
      'a completion fails': [{ failFrom: 3.01, failingHook: 2 }, /IntegratorStep returned Error/],
    },
  },
  cs: {
    models: ['Tally', 'Tally3', 'TallyFixed'],
    options: { interface: 'cs', stop: 6, step: 0.01 },
    troubles: {
      'nothing happens': [{}],
      'steps are discarded from some time on': [{ touchyFrom: 4 }],
      'time events come': [{ tickPeriod: 0.753 }],
      'the model ends itself': [{ tickPeriod: 0.753, lastTick: 5 }],
      'an output is NaN': [{ nanFrom: 2 }],
      'a step fails': [{ failFrom: 3.001, failingHook: 0 }, /DoStep returned Error/],
    },
  },
};

for (const [kind, { models, options, troubles }] of Object.entries(kinds)) {
  describe(`a stride (${kind})`, () => {
    for (const [trouble, [set, failure]] of Object.entries(troubles)) {
      it(`gives the rows of the usual cycle, with the same calls, where ${trouble}`, async () => {
        const result = await assertSame('Tally', { ...options, set });
        if (failure) assert.match(result.failure[0], failure);
        else assert.equal(result.failure, undefined);
        if (!set.mu) assert.equal(result.blocks > 0, kernel !== undefined);
      });
    }

    it('does so for any mix of those, however it is paused', async () => {
      const chance = dice();
      const { pick, times } = chance;
      for (let round = 0; round < 40; round++) {
        const set = Object.assign({}, ...times(pick([0, 1, 2, 3]), () => pick(Object.values(troubles))[0]));
        const own =
          kind === 'me'
            ? { step: pick([0.003, 0.1, 2]), tolerance: pick([1e-3, 1e-6, 1e-10]), solver: pick(['auto', 'dopri5']) }
            : { step: pick([0.01, 0.01, 0.02]) };
        const inputs = pick([{}, {}, { rows: jumps }, { start: -1 }]);
        await assertSame(pick(models), { ...options, ...own, ...inputs, set }, restlessPace(chance));
      }
    });

    it('gives what calls through koffi give', async () => {
      const simulate = () => simulateHere('Tally', options);
      assert.deepEqual(await simulate(), (await watchingCalls(simulate)).result);
    });
  });
}

describe('a stride of FMI 3 Co-Simulation', () => {
  it('stops for an event that the FMU has not announced', async () => {
    const options = { interface: 'cs', stop: 3, step: 0.01, record: ['x'], set: { u: 1, level: 0.5 } };
    const { blocks, failure } = await assertSame('Strict3', options);
    assert.deepEqual([blocks > 1, failure], [kernel !== undefined, undefined]);
  });
});

describe('the kernel', () => {
  it("evaluates the stages of a system's members, which look ahead, as JavaScript does", async () => {
    const system = writeParts([part('a', { mu: 3 }, 'Tally'), part('b', { undefinedShare: 0.02 }, 'Tally')]);
    const options = { interface: 'me', stop: 6, step: 2, maxStep: 2, record: ['a.digest', 'b.digest', 'b.x'] };
    const { columns, failure } = await assertSame(system, options, restlessPace(dice()));
    assert.deepEqual([columns.time, failure], [[0, 2, 4, 6], undefined]);
  });

  it('is there on Linux x64', () => {
    assert.equal(kernel !== undefined, process.platform === 'linux' && process.arch === 'x64');
  });
});
