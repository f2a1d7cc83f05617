import assert from 'node:assert/strict';
import { copyFileSync, cpSync, mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { assertClose, range, until } from '../support/assertions';
import { alteredFmu, newFolder, readCsv, readJson, testFmu, writeFile } from '../support/files';
import { writeRun } from '../support/run-folder';
import { openEditor } from './editor';

/** Axes and grid are grey, so blue pixels are data. */
const bluePixels = (canvas) =>
  canvas.evaluate((own) => {
    const { data } = own.getContext('2d').getImageData(0, 0, own.width, own.height);
    return data.filter((red, i) => i % 4 === 0 && data[i + 2] - red > 80).length;
  });

/** Mirror, with 20,000 further names for its real output. */
const wideModel = () =>
  alteredFmu('Mirror', async (zip) => {
    const aliases = range(20_000).map(
      (i) =>
        `<ScalarVariable name="hall${i % 20}.line${i % 500}.probe${i}" valueReference="5"><Real/></ScalarVariable>`,
    );
    const text = await zip.file('modelDescription.xml').async('string');
    zip.file('modelDescription.xml', text.replace('</ModelVariables>', `${aliases.join('')}</ModelVariables>`));
  });

describe('the scope, in a real VS Code', function () {
  this.timeout(180_000);
  const workspace = join(newFolder(), 'plant');
  const mapping = (name, content) =>
    writeFile(`${name}.fmublock.json`, JSON.stringify({ version: 1, ...content }, undefined, 2), workspace);
  const lastRun = (name) =>
    join(
      workspace,
      'runs',
      readdirSync(join(workspace, 'runs'))
        .sort()
        .findLast((it) => it.startsWith(name)),
    );
  const pick = (text) => page.locator('.quick-input-list .monaco-list-row', { hasText: text }).first().click();
  const value = (scope, name) => scope.getByRole('group', { name, exact: true }).locator('.value');
  const isDrawn = (scope) => until(async () => (await bluePixels(scope.locator('canvas').first())) > 50, 'a curve', 60);
  let editor;
  let page;

  async function start(name, command) {
    await editor.quickOpen(`${name}.fmublock.json`, `${name}.fmublock.json`);
    await editor.lines('"model"').waitFor();
    await editor.runCommand(`fmublock: ${command}`);
    return editor.panel(`h1:has-text("${name}")`);
  }

  before(async () => {
    cpSync('examples/room', workspace, { recursive: true, filter: (path) => !path.endsWith('runs') });
    const room = readJson(join(workspace, 'Room.fmublock.json'));
    mapping('Room', { ...room, time: { stop: 10_000, speed: 10 } });
    copyFileSync(await wideModel(), join(workspace, 'Wide.fmu'));
    const sync = { mode: 'predictive', horizon: 0.05 };
    const channels = (variable) => [{ connect: '127.0.0.1:1', send: [{ variable }] }];
    mapping('Wide', { model: 'Wide.fmu', sync, channels: channels('realOut') });
    const configurations = ['Left', 'Right'].map((name) => {
      mapping(name, { model: testFmu('Strict'), sync, channels: channels('x') });
      return { type: 'fmublock', request: 'launch', name, mapping: `${name}.fmublock.json`, withoutController: true };
    });
    mkdirSync(join(workspace, '.vscode'));
    const compounds = [
      { name: 'Both together', configurations: ['Left', 'Right'] },
      { name: 'As one', configurations: ['Left', 'Right'], stopAll: true },
    ];
    writeFile('.vscode/launch.json', JSON.stringify({ configurations, compounds }), workspace);
    editor = await openEditor(workspace, { machineSettings: { 'debug.toolBarLocation': 'docked' } });
    ({ page } = editor);
    await editor.file('Wide.fmu').waitFor();
  });

  beforeEach(() => editor.runCommand('View: Close All Editors'));

  afterEach(async function () {
    if (this.currentTest.state === 'failed') await editor.screenshot(`failure-${this.currentTest.title.slice(0, 12)}`);
  });

  after(() => editor?.close());

  it("shows a loop's plant and controller, pauses it, and keeps the chosen signals when it stops", async () => {
    const scope = await start('Room', 'Run with the Built-in Controller');
    await page.getByRole('tab', { name: /^Room \d\d:\d\d:\d\d/ }).waitFor();
    await scope.getByText('Choose signals').click();
    await scope.getByLabel('Filter the signals').fill('heating.q');
    await scope.getByRole('treeitem', { name: /Heating\.Q$/ }).click();
    await scope.getByText('Choose signals').click();
    const pin = value(scope, /Heating\.Q$/);
    for (const state of ['true', 'false']) await pin.getByText(state).waitFor();
    await isDrawn(scope);

    await scope.getByRole('button', { name: 'Pause' }).click();
    await scope.getByRole('button', { name: 'Resume' }).waitFor();
    await until(async () => (await pin.innerText()) === (await value(scope, 'heater').innerText()), 'the same state');
    assertClose(Number(await value(scope, /^T\b/).innerText()), 21, 1);
    await editor.pictures('scope', ['light', 'contrast', 'dark']);
    await scope.getByRole('button', { name: 'Resume' }).click();
    await scope.getByRole('status').getByText('live').waitFor();

    await scope.getByRole('button', { name: 'Stop' }).click();
    await scope.getByText('Stopped after').waitFor();
    await scope.getByText(/^From 0 to/).waitFor();
    const last = readCsv(join(lastRun('Room'), 'data.csv')).at(-1);
    await until(async () => Math.abs(Number(await value(scope, /^T\b/).innerText()) - Number(last.T)) < 1e-4, 'T');
    await scope.getByRole('group', { name: /Heating\.Q over model time/ }).waitFor();
    await scope.getByRole('tab', { name: 'Delays' }).click();
    await scope.getByText('Half of the events were sent within').waitFor();
    await editor.pictures('scope-delays');
  });

  it('sets inputs by field and switch, and finds one of 20,000 variables by keyboard', async () => {
    const scope = await start('Wide', 'Run Without');
    const field = scope.getByLabel('Set realIn');
    await field.fill('warm');
    await field.press('Enter');
    await scope.getByRole('alert').getByText('realIn').waitFor();
    await field.fill('2.5');
    await field.press('Enter');
    await value(scope, 'realOut').getByText('2.5').waitFor();
    await scope.getByRole('switch', { name: 'booleanIn' }).click();
    await value(scope, 'booleanIn').getByText('true').waitFor();
    assert.equal(await scope.getByRole('button', { name: 'Pause' }).count(), 0);

    await scope.getByText('Choose signals').click();
    await scope.getByLabel('Filter the signals').fill('probe19999');
    for (const key of ['ArrowDown', 'Space']) await page.keyboard.press(key);
    await value(scope, 'hall19.line499.probe19999').getByText('2.5').waitFor();
    await scope.getByLabel('Axis of hall19.line499.probe19999').selectOption('realOut');
    await scope.getByRole('group', { name: 'realOut, hall19.line499.probe19999 over model time' }).waitFor();
    await scope.getByLabel('Filter the signals').fill('probe');
    assert.ok((await scope.getByRole('treeitem').count()) < 100);
    await editor.pictures('scope-inputs', ['light', 'contrast', 'dark']);

    await scope.getByRole('button', { name: 'Stop' }).click();
    await scope.getByText('Stopped after').waitFor();
    const { realOut, booleanIn } = readCsv(join(lastRun('Wide'), 'data.csv')).at(-1);
    assert.deepEqual([realOut, booleanIn], ['2.5', '1']);
  });

  it("opens a failed test's run at its failure", async () => {
    const test = {
      name: 'It stays low',
      failures: [{ time: 60, message: 'x is 120' }],
      spans: [{ from: 50, until: 55, label: 'x is stuck' }],
    };
    const rows = range(1001).map((i) => [i / 10, i / 5]);
    writeRun('Room-20200101-000000', [{ name: 'x', kind: 'continuous' }], rows, { test }, join(workspace, 'runs'));
    await editor.runCommand('fmublock: Show a Run');
    await pick('2020-01-01');
    const scope = await editor.panel('text=From 45 to 65 s');
    await page.getByRole('tab', { name: 'It stays low' }).waitFor();
    await scope.locator('.fault', { hasText: 'x is stuck' }).waitFor();
    await value(scope, 'x').getByText('120').waitFor();
    await editor.pictures('scope-failure', ['light', 'contrast', 'dark']);
  });

  it('draws both of two components that start together', async () => {
    for (let round = 0; round < 3; round++) {
      await editor.runCommand('View: Close All Editors');
      // With an editor open, both panels go to one new group, where the second covers the first.
      await editor.quickOpen('Left.fmublock.json', 'Left.fmublock.json');
      await editor.lines('"model"').waitFor();
      await editor.runCommand('Debug: Select and Start Debugging');
      await pick('Both together');
      const tabs = ['Left', 'Right'].map((name) => page.getByRole('tab', { name: new RegExp(`^${name} \\d`) }));
      for (const tab of tabs) await tab.waitFor();
      for (const [i, name] of ['Left', 'Right'].entries()) {
        await tabs[i].click();
        const scope = await editor.panel(`h1:has-text("${name}")`);
        await isDrawn(scope);
        await scope.getByRole('button', { name: 'Stop' }).click();
        await scope.getByText('Stopped after').waitFor();
      }
    }
  });

  it("stops both components of a compound with 'stopAll'", async () => {
    await editor.runCommand('Debug: Select and Start Debugging');
    await pick('As one');
    const items = ['Left', 'Right'].map((name) => editor.statusItem(new RegExp(`${name}: \\d`)));
    for (const item of items) await item.waitFor();
    await page.keyboard.press('Shift+F5');
    for (const item of items) await item.waitFor({ state: 'detached' });
  });
});
