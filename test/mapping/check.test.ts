import assert from 'node:assert/strict';
import { dirname } from 'node:path';
import { loadMapping } from '../../src/mapping/check';
import { describeModel, scalar, testFmu, writeFile, writeMapping } from '../support/files';
import { mappingFindings } from '../support/findings';

const channel = (more) => ({ channels: [{ connect: '127.0.0.1:1', ...more }] });
const sending = (entry) => channel({ send: [{ variable: 'x', ...entry }] });

describe('checking a mapping', () => {
  it('needs only a version and a model, and allows comments, trailing commas and backslashes', async () => {
    const model = JSON.stringify(testFmu('Ball').replaceAll('/', '\\'));
    const { component } = await loadMapping(
      writeFile('a.fmublock.json', `\ufeff// Ball\r\n{ "version": 1, "model": ${model}, }`),
    );
    assert.deepEqual(
      [component.name, component.sync.mode, component.variables.map(({ name }) => name)],
      ['a', 'predictive', ['h', 'v']],
    );
  });

  it('names the file, line and column of a mistake, and the nearest name', async () => {
    const text = `{ "version": 1, "model": ${JSON.stringify(testFmu('Strict'))},
  "channels": [{ "connect": "localhost:1",
    "send": [{ "variable": "tiks" }] }] }`;
    assert.deepEqual(await mappingFindings(writeFile('a.json', text)), [
      "a.json:3:28: error: 'tiks' is not a variable of Strict.fmu. Did you mean 'ticks'?",
    ]);
  });

  it('refuses a key that is given twice, and broken JSON at its place', async () => {
    assert.match(
      (await mappingFindings(writeFile('a.json', '{ "version": 1,\n"version": 1 }')))[0],
      /^a.json:2:1: error: 'version' is given twice/,
    );
    assert.match(
      (await mappingFindings(writeFile('a.json', '{ "version": 1\n "model": "" }')))[0],
      /^a.json:2:2: error: This is not valid JSON. A comma is missing/,
    );
  });

  const mistakes = [
    [{ chanels: [] }, /'chanels' is not a known key. Did you mean 'channels'\?/],
    [{ sync: { mode: 'periodic', peroid: 1 } }, /Did you mean 'period'\?/],
    [{ sync: { mode: 'periodic', horizon: 1 } }, /The keys here are mode, period, early/],
    [{ sync: { mode: 'predictiv' } }, /'mode' must be "predictive" or "periodic". Did you mean 'predictive'\?/],
    [{ sync: { mode: 'periodic', period: 0 } }, /'period' must be more than 0/],
    [{ version: 2 }, /reads only version 1. Update fmublock/],
    [{ version: undefined }, /'version' is missing/],
    [{ time: { stop: '5' } }, /'stop' must be a number, without quotes/],
    [{ time: { start: 5, stop: 5 } }, /'stop' must be after the start time/],
    [
      { interface: 'cs', sync: { mode: 'predictive' } },
      /cannot restore its state, so it cannot be predictive. Use "periodic"/,
    ],
    [{ start: { rate: [1, 2] } }, /'rate' takes one value, not a list/],
    [{ system: 'None.sys' }, /None.sys does not exist/],
    [{ start: { Rate: 1 } }, /Did you mean 'rate'\?/],
    [{ start: { y: 1 } }, /The model calculates 'y'/],
    [{ start: { lastTick: 1.5 } }, /1.5 is no value for 'lastTick'/],
    [{ start: { rate: true } }, /true is no value for 'rate'/],
    [channel({}), /carries nothing/],
    [channel({ listen: '127.0.0.1:2', send: [{ variable: 'x' }] }), /either 'connect' or 'listen'/],
    [channel({ connect: '127.0.0.1:70000', send: [{ variable: 'x' }] }), /is no address/],
    [channel({ receive: [{ variable: 'x' }] }), /'x' cannot be received/],
    [channel({ receive: [{ variable: 'u' }, { variable: 'u' }] }), /'u' is received twice/],
    [sending({ typ: 'REAL' }), /Did you mean 'type'\?/],
    [sending({ type: 'LRAEL' }), /is no IEC 61131-3 type. Did you mean 'LREAL'\?/],
    [sending({ type: 'STRING' }), /cannot travel as STRING. Use LREAL/],
    [sending({ type: 'ARRAY[0..1] OF LREAL' }), /cannot travel as ARRAY/],
    [sending({ type: 'INT' }), /warning: 'x' is rounded or saturated on its way from Real to INT/],
    [sending({ factor: 0 }), /'factor' must not be 0/],
    [sending({ unit: 'K' }), /'x' has no unit/],
    [sending({ variable: 'ticks', deadband: 1 }), /takes no deadband/],
    [sending({ pin: 'time' }), /'time' is a reserved word/],
    [sending({ pin: 'status' }), /'status' is taken/],
  ];
  for (const [content, message] of mistakes) {
    it(`reports ${JSON.stringify(content)}`, async () => {
      const [first, ...more] = await mappingFindings(writeMapping('Strict', content));
      assert.match(first, /^Plant.fmublock.json:\d+:\d+: /);
      assert.match(first, message);
      assert.deepEqual(more, []);
    });
  }

  it("keeps start values within the variable's limits, and takes an enumeration's item by name", async () => {
    const types =
      '<TypeDefinitions><SimpleType name="Mode"><Enumeration><Item name="Off" value="3"/></Enumeration></SimpleType></TypeDefinitions>';
    const variables =
      scalar('k', 'parameter', '<Real start="1" max="2"/>') +
      scalar('mode', 'parameter', '<Enumeration declaredType="Mode" start="3"/>');
    const folder = dirname(writeFile('modelDescription.xml', describeModel(variables, types)));
    assert.match((await mappingFindings(writeMapping(folder, { start: { k: 3 } })))[0], /'k' must be at most 2/);
    assert.equal(
      (await loadMapping(writeMapping(folder, { start: { mode: 'Off' } }))).component.experiment.values[0].value,
      3,
    );
  });
});
