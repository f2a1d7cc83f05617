import assert from 'node:assert/strict';
import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { generate } from '../../src/api/jobs/generate';
import { assertClose, until } from '../support/assertions';
import { channels } from '../support/closed-loop';
import { readCsv, testFmu, writeFile } from '../support/files';
import { freePort } from '../support/peer';
import { basicType, writeProject } from '../support/project';
import { SmallForte } from '../support/small-forte.cjs';
import { openEditor } from './editor';

const counter = basicType(
  'Counter',
  { inputs: 'STEP : INT', outputs: 'OUT : LREAL', internals: 'ticks : INT' },
  { Idle: '', Counting: 'count/CNF' },
  ['Idle > Counting : REQ', 'Counting > Idle : 1'],
  { count: '\nticks := ticks + STEP;\nOUT := 3.0;\n' },
);

describe('the debugger and the ways to run, in a real VS Code', function () {
  this.timeout(120_000);
  let editor, page, workspace, forte;
  const runs = () => (existsSync(join(workspace, 'runs')) ? readdirSync(join(workspace, 'runs')).sort() : []);
  const lastRows = () => readCsv(join(workspace, 'runs', runs().at(-1), 'data.csv'));
  const pick = (text) => page.locator('.quick-input-list .monaco-list-row', { hasText: text }).first().click();
  const row = (view, text) => page.locator(`.debug-${view} .monaco-list-row`, { hasText: text });
  const tool = (name) => page.locator('.debug-toolbar').getByRole('button', { name });
  const dialog = (text) => page.locator('.monaco-dialog-box', { hasText: text });

  async function open(name, text) {
    await editor.quickOpen(name, name);
    await editor.lines(text).waitFor();
  }

  // A lag, x' = u - x, which gets u = 3 from a block that counts every 0.1 s.
  before(async () => {
    forte = await new SmallForte().listen();
    const system = writeProject(
      `Lag (Lag)\nTick E_CYCLE DT=T#100ms\nA Counter STEP=1\nSTART.COLD -> Lag.INIT Tick.START
      Tick.EO -> A.REQ\nA.CNF -> Lag.REQ\nA.OUT -> Lag.u`,
      counter,
    );
    workspace = dirname(system);
    writeFile('Plant.sys', readFileSync(system, 'utf8').replace('localhost:61499', forte.address), workspace);
    const ends = [...channels(['x'], [], await freePort()), ...channels([], ['u'], (await freePort()) - 1)];
    const mapping = { version: 1, model: testFmu('Restoring'), system: 'Plant.sys', channels: ends };
    await generate(writeFile('Lag.fmublock.json', JSON.stringify(mapping, undefined, 2), workspace), {
      out: workspace,
    });
    editor = await openEditor(workspace, {
      machineSettings: { 'fmublock.forte': resolve('test/support/small-forte.cjs') },
    });
    ({ page } = editor);
    await editor.file('Counter.fbt').waitFor();
  });

  afterEach(async function () {
    if (this.currentTest.state === 'failed')
      await editor?.screenshot(`failure-debug-${this.currentTest.title.slice(0, 12)}`);
  });

  after(async () => {
    forte?.close();
    await editor?.close();
  });

  it('stops at a breakpoint after a plain F5, shows and sets values, and steps', async () => {
    await open('Counter.fbt', 'ticks');
    await page.locator('.view-line', { hasText: /OUT\s:=\s3/ }).click();
    await editor.runCommand('Debug: Add Conditional Breakpoint');
    await page.locator('.breakpoint-widget .view-lines').click();
    await page.keyboard.insertText('ticks >= 3');
    await page.keyboard.press('Enter');
    await page.locator('.codicon-debug-breakpoint-conditional').first().waitFor();
    await page.keyboard.press('F5');
    await editor.statusItem('Lag: Paused at 0.3 s').waitFor();
    await row('call-stack', 'count in RES.A').waitFor();
    await row('variables', /ticks\s*=\s*3/).waitFor();

    await editor.runCommand('Debug: Focus on Watch View');
    await page.locator('.pane-header', { hasText: 'Watch' }).getByRole('button', { name: 'Add Expression' }).click();
    await page.locator('.debug-watch input').fill('x * 1000');
    await page.keyboard.press('Enter');
    const watched = await row('watch', /=\s*\d/)
      .locator('.value')
      .innerText();
    assertClose(Number(watched), 3000 * (1 - Math.exp(-0.2)), 0.1);

    await row('variables', /ticks/).dblclick();
    await page.locator('.debug-variables input').fill('40');
    await page.keyboard.press('Enter');
    await row('variables', /ticks\s*=\s*40/).waitFor();
    // The 19th character is within STEP. The editor drops a hover when its state changes meanwhile.
    const line = page.locator('.view-line', { hasText: /ticks\s:=/ });
    const isHovered = async () => {
      for (const x of [400, 20, 155]) await line.hover({ position: { x, y: 8 } });
      await page.waitForTimeout(1000);
      return page.locator('.debug-hover-widget .value:visible', { hasText: /^1$/ }).isVisible();
    };
    await until(isHovered, 'the value of STEP', 30);
    await editor.pictures('debugger');

    await tool('Step Over').click();
    await row('call-stack', 'RES.A: Counting → Idle').waitFor();
    await tool('Step to the Next Event').click();
    await row('call-stack', /RES\.Lag\.\w+: /).waitFor();
    await tool('Continue').click();
    await editor.statusItem('Lag: Paused at 0.4 s').waitFor();
    await row('variables', /ticks\s*=\s*41/).waitFor();

    await editor.runCommand('Remove All Breakpoints');
    await tool('Continue').click();
    await tool('Pause').click();
    await row('call-stack', 'Between two events').waitFor();
    await row('variables', 'Plant Lag').waitFor();
    await editor.pictures('debugger-paused');
    await tool('Stop').first().click();
    const scope = await editor.panel('text=Stopped after');
    await scope.getByRole('group', { name: 'u', exact: true }).locator('.value').getByText('3').waitFor();
  });

  it('offers no pause, Variables or Watch with an outside controller, restarts, asks on the status bar, and keeps no run that only waited', async () => {
    const before = runs();
    mkdirSync(join(workspace, '.vscode'));
    const released = { type: 'fmublock', request: 'launch', name: 'Outside', mapping: 'Lag.fmublock.json' };
    writeFile('.vscode/launch.json', JSON.stringify({ configurations: [released] }), workspace);
    await page.locator('.start-debug-action-item', { hasText: 'Outside' }).waitFor();
    await page.keyboard.press('F5');
    await editor.statusItem('Lag: Waiting for the controller').waitFor();
    await page.getByRole('treeitem', { name: 'Lag, waiting for the controller' }).waitFor();
    await editor.screenshot('debugger-outside');
    const offered = page.locator(':is(.debug-toolbar, .debug-variables, .debug-watch):visible');
    assert.equal(await offered.count(), 0);

    const first = runs().at(-1);
    await page.keyboard.press('Control+Shift+F5');
    await until(() => runs().length > before.length && runs().at(-1) !== first, 'the restart', 60);
    await editor.statusItem('Lag: Waiting for the controller').waitFor();
    assert.equal(await offered.count(), 0);

    await editor.statusItem('Lag: Waiting').click();
    await page.getByPlaceholder('Lag: waiting for the controller').waitFor();
    assert.equal(runs().length, before.length + 1);
    await pick('Stop');
    await until(() => runs().length === before.length, 'the empty run to go', 60);
  });

  it('simulates the loop from the choice of ways, up to a time that it asks for', async () => {
    await editor.runCommand('View: Close All Editors');
    await open('Lag.fmublock.json', '"system"');
    await editor.titleButton('Choose How to Run').click();
    await page.getByText('Hardware in the loop').waitFor();
    await editor.screenshot('ways');
    const before = runs().length;
    await pick('Model in the loop');
    await page.getByText('The model time to stop at').waitFor();
    await page.locator('.quick-input-widget input').fill('600');
    await page.keyboard.press('Enter');
    await until(
      () => runs().length > before && existsSync(join(workspace, 'runs', runs().at(-1), 'summary.json')),
      'the run',
      60,
    );
    await editor.panel('text=Completed');
    const { time, x } = lastRows().at(-1);
    assertClose([Number(time), Number(x)], [600, 3], 1e-4);
  });

  it('deploys from the mapping once the address is confirmed, and replaces only on request', async () => {
    await editor.runCommand('View: Close All Editors');
    await open('Lag.fmublock.json', '"system"');
    // The editor shows no more than three notifications in a row.
    async function told(text) {
      const isListed = async () => {
        await editor.runCommand('Notifications: Show Notifications');
        return (await editor.message(text).count()) > 0;
      };
      await until(isListed, text, 60);
      await editor.runCommand('Notifications: Clear All Notifications');
    }
    const deploy = async () => {
      const heard = forte.requests.length;
      await editor.lens('Deploy').click();
      await dialog(`PC to the FORTE at ${forte.address}`).waitFor();
      assert.equal(forte.requests.length, heard);
      await dialog('Deploy Plant.sys').getByRole('button', { name: 'Deploy' }).click();
    };
    await deploy();
    await told("This FORTE has no type 'Counter'");
    const system = readFileSync(join(workspace, 'Plant.sys'), 'utf8');
    writeFile('Plant.sys', system.replace(/"Counter">.*?<\/FB>/, '"LREAL2LREAL"/>'), workspace);
    await deploy();
    await told(`PC runs at ${forte.address}: RES`);
    const first = forte.resources.get('RES');
    await deploy();
    await dialog('has RES already').waitFor();
    await editor.screenshot('deploy');
    await dialog('has RES already').getByRole('button', { name: 'Cancel' }).click();
    await deploy();
    await dialog('has RES already').waitFor();
    assert.equal(forte.resources.get('RES'), first);
    await dialog('has RES already').getByRole('button', { name: 'Replace' }).click();
    await told('It replaced RES.');
    assert.notEqual(forte.resources.get('RES'), first);
  });

  it("deploys, runs on a FORTE and debugs from the form's buttons", async () => {
    await editor.titleButton('Open as Form').click();
    const form = await editor.panel('svg.block');
    const press = (name) => form.getByRole('button', { name, exact: true }).click();
    await press('Deploy');
    await dialog(`PC to the FORTE at ${forte.address}`).getByRole('button', { name: 'Cancel' }).click();

    await press('Run on FORTE');
    // This FORTE answers the outputs, but executes no block that would send an input.
    await editor.message('Lag: Waiting for the controller: inputs').waitFor();
    await press('Stop');

    await press('Debug');
    await tool('Pause').click();
    await row('call-stack', 'Between two events').waitFor();
    await tool('Stop').first().click();
    await editor.statusItem('Lag:').waitFor({ state: 'detached' });
  });

  it('neither simulates, debugs nor deploys in an untrusted workspace', async () => {
    const [before, heard] = [runs(), forte.requests.length];
    await editor.close();
    editor = undefined;
    editor = await openEditor(workspace, { isTrusted: false });
    await editor.file('Lag.fmublock.json').click();
    for (const lens of ['Simulate', 'Debug', 'Deploy']) {
      await editor.lens(lens).click();
      await editor.message('Trust this workspace').waitFor();
      await editor.runCommand('Notifications: Clear All Notifications');
      await editor.message('Trust this workspace').waitFor({ state: 'detached' });
    }
    assert.deepEqual([runs(), forte.requests.length], [before, heard]);
  });
});
