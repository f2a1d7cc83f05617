import assert from 'node:assert/strict';
import koffi from 'koffi';
import { symbolAddress } from '../../../src/fmi/native/c-runtime';
import { CallList, type Callee } from '../../../src/fmi/native/calls/call-list';
import { simulateHere, watchingCalls } from '../../support/offline';

const [ok, warning, discard, error] = [0n, 1n, 2n, 3n];

for (const way of ['a table', 'koffi']) {
  describe(`a list of calls, made through ${way}`, () => {
    const runtime = koffi.load(null);
    // C's `abs` answers with the status that it is given as its instance. `snprintf` shows that a call was made.
    const symbolOf = (name: string) => (name === 'snprintf' ? name : 'abs');
    const callee: Callee = {
      addressOf: (name) => (way === 'koffi' ? undefined : symbolAddress(runtime, symbolOf(name))),
      bind: (name, parameters) => runtime.func(symbolOf(name), 'int', parameters),
      check(returned, name) {
        throw new Error(`${name} returned ${returned}`);
      },
    };

    function outcomeOf(...statuses: bigint[]) {
      const text = Buffer.alloc(2);
      const calls = [
        ...statuses.map((instance, i) => ({ name: `call ${i}`, instance, mayDiscard: i > 0 })),
        { name: 'snprintf', instance: koffi.address(text), rest: [2, Buffer.from('x\0')] },
      ];
      const [first, ...others] = calls.map((call) => new CallList([{ ...call, callee }]));
      const list = first.followedBy(others);
      try {
        return [list.run(), text.toString('latin1', 0, 1) === 'x'];
      } catch (thrown) {
        return [(thrown as Error).message, text.toString('latin1', 0, 1) === 'x'];
      }
    }

    it('goes on after a warning', () => assert.deepEqual(outcomeOf(ok, warning), [true, true]));

    it('ends at a discard', () => assert.deepEqual(outcomeOf(warning, discard, error), [false, false]));

    it('ends at a failure, and names that call', () => {
      assert.deepEqual(outcomeOf(warning, ok, error, ok), ['call 2 returned 3', false]);
      assert.deepEqual(outcomeOf(discard, ok), ['call 0 returned 2', false]);
    });
  });
}

describe('an FMU that is called through tables', () => {
  const cases = ['Strict1me', 'Strict1cs', 'Strict me', 'Strict cs', 'Strict3 me', 'Strict3 cs', 'Types cs'];
  for (const [model, kind] of cases.map((it) => it.split(' '))) {
    it(`gives the results that it gives through koffi: ${model} ${kind ?? ''}`, async () => {
      const simulate = () => simulateHere(model, { interface: kind });
      const { result, calls } = await watchingCalls(simulate);
      assert.ok(calls.some(([name]) => /DoStep|SetContinuousStates/.test(name)));
      assert.deepEqual(await simulate(), result);
    });
  }
});
