import assert from 'node:assert/strict';
import { resolve } from 'node:path';
import { picture } from '../../src/api/jobs/picture/picture';
import { marksOf } from '../../src/picture/marks';
import { placeOf } from '../../src/webview/picture/selection';
import { channels } from '../support/closed-loop';
import { writeMapping } from '../support/files';
import { assertTidy, pinNamed, shapeNamed, sheetOf, textAt, wiresOf } from '../support/picture';

const room = resolve('examples/room/Room.fmublock.json');

describe('the picture of a mapping', () => {
  it('leads each value through its channel in its direction, on a straight line', async () => {
    const sheet = await sheetOf(room);
    assert.deepEqual(wiresOf(sheet), [
      'Room.T -> outputs.temperature',
      'outputs.LREAL [degC] -> Thermostat.Room.temperature',
      'Thermostat.Room.heater -> inputs.BOOL',
      'inputs.heater -> Room.heater',
    ]);
    assert.deepEqual(pinNamed(sheet, 'Room', 'T').live, { side: 'plant', name: 'T' });
    assert.match(pinNamed(sheet, 'Thermostat', 'Room.heater').live.name, /^\w+\.RES\.Room\.heater$/);
    assert.match(textAt(placeOf(sheet, { shape: 0, pin: 1 })), /^{ "variable": "heater"/);
    const { wires } = await assertTidy(sheet);
    assert.deepEqual(
      wires.map(({ points }) => points.length),
      [2, 2, 2, 2],
    );
  });

  it('keeps every channel between plant and controller, also a later one that is wider', async () => {
    const send = (pin) => ['h', 'v'].map((variable) => ({ variable, pin: `${variable}_${pin}` }));
    const pins = ['a', 'b', 'with_a_very_much_longer_name'];
    const file = writeMapping('Ball', {
      channels: pins.map((pin, i) => ({ connect: `127.0.0.1:${61550 + i}`, send: send(pin) })),
    });
    const { wires } = await assertTidy(await sheetOf(file));
    assert.deepEqual(
      wires.map(({ points }) => points.length),
      Array(12).fill(2),
    );
  });

  it("leads into its controller's application", async () => {
    const { titles } = await picture(room, { route: ['controller'], descends: true });
    assert.deepEqual(titles, ['Room.fmublock.json', 'Thermostat.sys', 'App']);
  });

  it('is drawn in spite of a wrong variable and a missing system, and has each finding on its part', async () => {
    const file = writeMapping('Ball', { system: 'Gone.sys', channels: channels(['h', 'hh']) });
    const { sheet, findings } = await picture(file);
    const marked = marksOf(sheet, findings, []).findings.map(({ finding, shapes }) => [
      sheet.shapes[shapes[0]].name,
      /'hh'|does not exist/.exec(finding.message)?.[0],
    ]);
    assert.deepEqual(marked.sort(), [
      ['Controller', 'does not exist'],
      ['outputs', "'hh'"],
    ]);
  });

  it('puts a delay on its channel only', async () => {
    const sheet = await sheetOf(room);
    const delay = { place: shapeNamed(sheet, 'inputs').place, label: '1 ms', tooltip: '' };
    assert.deepEqual(
      marksOf(sheet, [], [delay]).delays.map(({ shape }) => sheet.shapes[shape].name),
      ['inputs'],
    );
  });
});
