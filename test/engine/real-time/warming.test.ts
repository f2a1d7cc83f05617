import assert from 'node:assert/strict';
import { Understudy } from '../../../src/engine/real-time/warming/understudy';
import { Warmer } from '../../../src/engine/real-time/warming/warmer';
import { unpackExecutable } from '../../../src/fmi/archive/executable';
import { loadMapping } from '../../../src/mapping/check';
import { entries, newFolder, writeMapping } from '../../support/files';

describe('the understudy', () => {
  const sending = { connect: '127.0.0.1:1', send: entries('x', 'ticks') };
  const receiving = { connect: '127.0.0.1:2', receive: entries('u') };
  const cases = {
    'Model Exchange': ['Strict', { channels: [sending, receiving] }],
    'FMI 1': ['Strict1me', { channels: [sending, receiving] }],
    'FMI 3': ['Strict3', { channels: [sending, receiving] }],
    'Co-Simulation': ['Restoring', { interface: 'cs', channels: [sending, receiving] }],
    'an acknowledged channel': ['Strict', { channels: [{ ...sending, acknowledged: true }, receiving] }],
    UDP: ['Strict', { channels: [sending, receiving].map((it) => ({ ...it, protocol: 'asn1-udp' })) }],
  };
  for (const [name, [model, mapping]] of Object.entries(cases)) {
    it(`answers each input, long past the real stop time (${name})`, async () => {
      const { component, fmu } = await loadMapping(writeMapping(model, { ...mapping, time: { stop: 0.01 } }));
      const understudy = new Understudy(component, await unpackExecutable(fmu, component.interface, newFolder()));
      for (let i = 0; i < 10; i++) understudy.play();
      const before = understudy.answers;
      for (let i = 0; i < 500; i++) understudy.play();
      assert.ok(understudy.answers - before >= 500, `${understudy.answers - before} answers`);
    });
  }
});

describe('the warmer', () => {
  /** Runs a thread for 20 s, with an input that costs `inputCost` every 10 ms until `lastInput`. */
  function thread({ playCost, inputCost = 0, lastInput = Infinity }) {
    let [time, used] = [0, 0];
    const plays = [];
    const play = () => {
      plays.push(time);
      used += playCost;
    };
    const warmer = new Warmer(play, { now: () => time, used: () => used });
    for (let input = 0; input < 20; input += 0.01) {
      while (warmer.next < input) {
        time = warmer.next;
        warmer.run();
      }
      time = input;
      if (input > lastInput) continue;
      used += inputCost;
      warmer.expectInputs();
    }
    return { plays, share: used / 20 };
  }

  it('plays every millisecond while that is cheap, and ends a second after the last input', () => {
    const { plays } = thread({ playCost: 20e-6, lastInput: 0.005 });
    assert.ok(Math.abs(plays.length - 1000) <= 1, `${plays.length} plays`);
    assert.ok(plays.at(-1) <= 1);
  });

  it('plays less often rather than take the thread past 9% of a core', () => {
    const { plays, share } = thread({ playCost: 100e-6, inputCost: 500e-6 });
    assert.ok(share > 0.085 && share < 0.092, `a share of ${share}`);
    assert.ok(plays.every((time, i) => i === 0 || time - plays[i - 1] < 0.006));
  });

  it('leaves a thread alone that its inputs keep busy', () => {
    assert.ok(thread({ playCost: 100e-6, inputCost: 0.003 }).plays.at(-1) < 1);
  });
});
