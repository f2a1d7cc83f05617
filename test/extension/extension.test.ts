import assert from 'node:assert/strict';
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { generate } from '../../src/api/jobs/generate';
import { assertClose, until } from '../support/assertions';
import { processesUsing } from '../support/cli';
import { switchTimes } from '../support/closed-forms';
import { newFolder, readCsv, readJson, testFmu, writeFile } from '../support/files';
import { changesOf } from '../support/loop';
import { acknowledge, freePort, listen } from '../support/peer';
import { move, simpleType, writeProject } from '../support/project';
import { simulate } from '../support/simulate';
import { around, writeSystem } from '../support/systems';
import { readWrapper } from '../support/wrapper';
import { bluePixels, openEditor } from './editor';

const smallForte = resolve('test/support/small-forte.cjs');

describe('the packaged extension, in a real VS Code', function () {
  this.timeout(180_000);
  const workspace = join(newFolder(), 'plant');
  const mapping = (name, content) =>
    writeFile(`${name}.fmublock.json`, JSON.stringify({ version: 1, ...content }, undefined, 2), workspace);
  const lastRun = (name, parent = workspace) =>
    join(
      parent,
      'runs',
      readdirSync(join(parent, 'runs'))
        .sort()
        .findLast((it) => it.startsWith(name)),
    );
  const pick = (text) => page.locator('.quick-input-list .monaco-list-row', { hasText: text }).first().click();
  const engines = () =>
    processesUsing(editor.temporary).filter((pid) =>
      readFileSync(`/proc/${pid}/cmdline`, 'utf8').includes('engine.js'),
    );
  let editor;
  let page;
  let peer;

  async function open(name, text) {
    await editor.quickOpen(name, name);
    await editor.lines(text).waitFor();
  }

  /** A mapping that names its system, in which one block has a mistake. */
  async function writeLoop() {
    const connect = `127.0.0.1:${await freePort()}`;
    const system = writeProject(`In SERVER_0_1 QI=1 ID=${connect}\n${move('M', 'LREAL')}\nLamp QX
        START.COLD -> In.INIT Lamp.INIT\nIn.IND -> In.RSP M.REQ\nIn.RD_1 -> M.IN`);
    const channels = [{ connect, acknowledged: true, send: [{ variable: 'realOut' }] }];
    mapping('Loop', { model: 'Mirror.fmu', system, channels });
  }

  before(async () => {
    mkdirSync(workspace);
    peer = await listen({ onData: acknowledge });
    for (const name of ['Ball', 'Faulty', 'Mirror']) copyFileSync(testFmu(name), join(workspace, `${name}.fmu`));
    mkdirSync(join(workspace, 'project'));
    writeSystem(around('Ball', `OUTPUTS_ID="${peer.address}"`), join(workspace, 'project'));
    mapping('Crash', { model: 'Faulty.fmu', start: { fault: 'crash' } });
    mkdirSync(join(workspace, '.vscode'));
    const launch = {
      type: 'fmublock',
      request: 'launch',
      name: 'Alone',
      mapping: 'Hand.fmublock.json',
      withoutController: true,
    };
    const builtin = {
      ...launch,
      name: 'Built in',
      mapping: 'Loop.fmublock.json',
      withoutController: false,
      controller: 'builtin',
    };
    writeFile('.vscode/launch.json', JSON.stringify({ configurations: [launch, builtin] }), workspace);
    writeFile('.vscode/settings.json', JSON.stringify({ 'fmublock.forte': 'forte-of-the-workspace' }), workspace);
    mapping('Hand', { model: 'Mirror.fmu', channels: [{ connect: '127.0.0.1:1', send: [{ variable: 'realOut' }] }] });
    writeFile('typo.json', JSON.stringify({ version: 1, model: 'Ball.fmu', start: { hh: 2 } }), workspace);
    const task = {
      label: 'Find typo',
      type: 'fmublock',
      command: 'check',
      file: 'typo.json',
      problemMatcher: '$fmublock',
    };
    writeFile('.vscode/tasks.json', JSON.stringify({ version: '2.0.0', tasks: [task] }), workspace);
    editor = await openEditor(workspace, { machineSettings: { 'fmublock.forte': smallForte } });
    ({ page } = editor);
    await editor.file('Ball.fmu').waitFor();
  });

  beforeEach(async () => {
    for (const command of ['View: Close All Editors', 'Notifications: Clear All Notifications'])
      await editor.runCommand(command);
  });

  afterEach(async function () {
    if (this.currentTest.state === 'failed') await editor.screenshot(`failure-${this.currentTest.title.slice(0, 12)}`);
  });

  after(() => editor?.close());

  it("generates the mapping and the block types from an FMU's context menu", async () => {
    await editor.chooseFromMenu('Mirror.fmu', 'Generate Function Block');
    await editor.message('Generated Mirror.fmublock.json, Mirror.sub, and 4 more files').waitFor();
    await editor.lines('Mirror.fmu').waitFor();
    assert.equal(readWrapper(join(workspace, 'Mirror.sub')).outputs.length, 7);
  });

  it('shows a mistake as it is typed, and mends it by a quick fix', async () => {
    const send = [{ variable: 'h', pin: 'out_h' }, { variable: 'v' }];
    const channels = [{ name: 'outputs', connect: peer.address, acknowledged: true, send }];
    const settings = { start: { e: 0.9 }, sync: { mode: 'predictive', horizon: 0.02 }, budget: { delay: 1e-6 } };
    const narrowed = [{ ...channels[0], send: [send[0], { variable: 'v', type: 'REAL' }] }];
    await generate(mapping('project/Ball', { model: '../Ball.fmu', channels: narrowed }), {});
    mapping('project/Ball', { model: '../Ball.fmu', system: 'Plant.sys', ...settings, channels });
    writeSystem(
      `${around('Ball', `OUTPUTS_ID="${peer.address}"`)}\nshow LREAL2LREAL\nother LREAL2LREAL\nplant.out_h -> show.IN`,
      join(workspace, 'project'),
    );
    await open('Ball.fmublock.json', '"budget"');
    // The editor drops a request when new findings arrive meanwhile.
    const summon = (keys, shown) =>
      until(
        async () => {
          for (const key of ['Escape', ...keys]) await page.keyboard.press(key);
          return shown
            .first()
            .waitFor({ timeout: 3000 })
            .then(
              () => true,
              () => false,
            );
        },
        keys.join(' '),
        60,
      );
    const mend = async (title) => {
      await summon(['Control+.'], page.locator('.action-widget .monaco-list-row', { hasText: title }));
      await page.keyboard.press('Enter');
    };
    await page.locator('.view-line span span', { hasText: /^"h"$/ }).click();
    await page.keyboard.type('h');
    await page.keyboard.press('Escape');
    await editor.lines('"hh"').waitFor();
    await editor.pictures('mistake', undefined, async () => {
      await page.locator('.view-line span span', { hasText: '"hh"' }).click();
      await summon(['Control+K', 'Control+I'], page.locator('.monaco-hover', { hasText: "Did you mean 'h'?" }));
    });
    await mend("Change to 'h'");
    await editor.lines('"hh"').waitFor({ state: 'detached' });
    await page.keyboard.press('Control+S');

    // The wrapper still has the REAL that it was generated with.
    await page.locator('.view-line span span', { hasText: /^"v"$/ }).click();
    await mend('Generate the wrapper again');
    await editor.message('Generated the block types').waitFor();
    await page.locator('.squiggly-error').first().waitFor({ state: 'detached' });
  });

  it('runs, plots live, stops, and shows the delays in the panel and inline', async () => {
    await open('Ball.fmublock.json', '"budget"');
    await editor.lens('Run').click();
    await editor.statusItem(/Ball: \d+\.\d s, delay \d/).waitFor();
    const live = await editor.panel('.badge');
    const clock = () => live.getByText(/At \d/).innerText();
    const first = await clock();
    await until(async () => peer.chunks.length > 200 && (await clock()) !== first, 'the live report to move', 60);
    assert.ok((await bluePixels(live.locator('canvas').first())) > 200);
    await editor.pictures('live');
    await editor.titleButton('Stop Virtual Component').click();

    const report = await editor.panel('text=Stopped after');
    const { status, delay, channels } = readJson(join(lastRun('Ball', join(workspace, 'project')), 'summary.json'));
    const { count, mean, p50, p99, max } = delay.end;
    await report.getByRole('tab', { name: 'Delays' }).click();
    await report.locator('.delays').waitFor();
    const cells = (await report.locator('.delays tr', { hasText: 'end of distribution' }).innerText()).split('\t');
    assert.deepEqual(
      [status, ...cells.slice(1)],
      ['stopped', String(count), ...[mean, p50, p99, max].map((seconds) => (1000 * seconds).toFixed(3))],
    );
    const hint = new RegExp(`p50\\s${(1000 * channels[0].delay.p50).toFixed(2)},\\sp99`);
    await editor.lines(hint).waitFor();
    await editor.pictures('report', ['light', 'contrast', 'dark']);
    await report.getByRole('list', { name: 'Findings' }).getByText('The delay budget is exceeded').click();
    await report.locator('vscode-button:not([disabled])', { hasText: 'Show all' }).waitFor();
    await report.getByLabel('Without the outer 5%').check();
    await report.getByText('Recorded in').scrollIntoViewIfNeeded();
    await editor.pictures('statistics');

    await page.getByRole('tab', { name: /^Ball \d\d:/ }).click({ button: 'middle' });
    await page.locator('.view-line span span', { hasText: '0.000001' }).hover();
    await page.locator('.monaco-hover').getByText('delay report').click();
    await editor.panel('text=Stopped after');
    await editor.runCommand('View: Close All Editors');
    await open('Plant.sys', hint);
    await editor.pictures('system');
  });

  it('starts with F5 and no controller, and takes values by hand', async () => {
    await open('Hand.fmublock.json', 'realOut');
    await page.keyboard.press('F5');
    await editor.statusItem(/Hand: \d/).waitFor();
    await editor.lens('Set a value').click();
    await pick('realIn');
    await page.getByText('The new value of realIn').waitFor();
    await page.keyboard.type('2.5\n');
    const values = () => readCsv(join(lastRun('Hand'), 'data.csv')).map(({ realOut }) => realOut);
    await until(() => values().includes('2.5'), 'the value', 30);
    await editor.runCommand('Debug Console: Focus on Debug Console View');
    await page.locator('.repl-input-wrapper .view-lines').click();
    await page.keyboard.insertText('realIn = -7');
    await page.keyboard.press('Enter');
    await until(() => values().includes('-7'), 'the value from the console', 30);
    await page.keyboard.press('Shift+F5');
    await editor.panel('text=Stopped after');
    await editor.runCommand('View: Toggle Panel Visibility');
  });

  it('checks by a task, whose findings reach the Problems view', async () => {
    await editor.runCommand('Tasks: Run Task');
    await pick('Find typo');
    await page.locator('.xterm-rows', { hasText: '1 error' }).waitFor();
    await editor.runCommand('Problems: Focus on Problems View');
    await page.locator('.markers-panel', { hasText: "'hh' is not a variable" }).waitFor();
    await editor.runCommand('View: Toggle Panel Visibility');
  });

  it('outlives a crashing FMU, and lists it as failed', async () => {
    await editor.runCommand('View: Show Explorer');
    await editor.chooseFromMenu('Crash.fmublock.json', 'Run Virtual Component');
    await editor.message('Faulty.fmu crashed (SIGSEGV)').waitFor();
    await editor.panel('text=Failed after 1 event');
    await editor.runCommand('fmublock: Focus on Components View');
    await page.getByRole('treeitem', { name: 'Crash, failed' }).waitFor();
    await editor.pictures('crash');
  });

  it("runs the walkthrough's example with the built-in controller, and sets two runs side by side", async () => {
    await editor.pictures('walkthrough', undefined, async () => {
      await editor.runCommand('Welcome: Open Walkthrough');
      await pick('Get Started with fmublock');
      await page.getByRole('button', { name: 'Run the Example' }).waitFor();
      await page.waitForTimeout(1000);
    });
    await page.getByRole('button', { name: 'Run the Example' }).click();
    await editor.statusItem(/Room: [2-9]\d\.\d s/).waitFor();
    await editor.screenshot('example-running');
    await page.getByRole('treeitem', { name: /Room, (running|late)/ }).waitFor();
    await editor.panel('text=Completed with');
    const rows = readCsv(join(lastRun('Room', join(workspace, 'fmublock-example')), 'data.csv'));
    assertClose(changesOf(rows, 'heater').times, switchTimes(100), 1e-9);
    assert.equal(readdirSync(join(workspace, 'fmublock-example/runs')).length, 1);
    await page.getByRole('treeitem', { name: 'Room, idle' }).locator('.monaco-tl-twistie').click();
    await editor.lines(/p50/).waitFor();
    await editor.pictures('example', undefined, async () => {
      await editor.lines(/p50/).click();
      await editor.lens('Last report').waitFor();
    });

    await editor.runCommand('View: Close All Editors');
    await editor.runCommand('fmublock: Compare Two Runs');
    await pick('Room');
    await page.getByPlaceholder('The run to set beside it').waitFor();
    await pick('Ball');
    assert.match(await (await editor.panel('text=Differences')).locator('h1').innerText(), /^Room \S+ and Ball \S+$/);
    await editor.pictures('compare');
  });

  it('lays a reference over a run', async () => {
    const room = join(workspace, 'fmublock-example/Room.fmublock.json');
    await simulate(room, '--latency 0.01 --output', join(workspace, 'reference.csv'));
    await editor.runCommand('View: Close All Editors');
    await editor.runCommand('fmublock: Overlay a Reference on a Run');
    await pick('Room');
    const report = await editor.panel('.comparison');
    await report.getByText('Edge delay in s').scrollIntoViewIfNeeded();
    assert.match(await report.locator('.comparison tr', { hasText: /^T/ }).last().innerText(), /^T\s+\d/);
    await editor.pictures('overlay');
  });

  it('runs a system with the built-in controller, by its lens or launch.json, tells its warnings, and takes a value', async () => {
    await writeLoop();
    await open('Loop.fmublock.json', '"system"');
    await editor.lens('Run built-in').click();
    await editor.message(/Loop: .*Lamp.QI is FALSE/).waitFor();
    await editor.statusItem(/Loop: \d/).waitFor();
    await editor.lens('Set a value').click();
    await pick('realIn');
    await page.getByText('The new value of realIn').waitFor();
    await page.keyboard.type('2.5\n');
    const values = () => readCsv(join(lastRun('Loop'), 'data.csv')).map(({ realOut }) => realOut);
    await until(() => values().includes('2.5'), 'the value', 30);
    await editor.pictures('built-in');
    await editor.lens('Stop').click();
    await editor.lens('Run built-in').waitFor();

    await editor.runCommand('Debug: Select and Start Debugging');
    await pick('Built in');
    await editor.statusItem(/Loop: \d/).waitFor();
    await editor.lens('Stop').click();
    await editor.lens('Run built-in').waitFor();
  });

  it("runs on the user's FORTE and not on the workspace's, and ends it with the run", async () => {
    const fortes = () =>
      processesUsing(editor.temporary).filter((pid) =>
        readFileSync(`/proc/${pid}/cmdline`, 'utf8').includes(smallForte),
      );
    await writeLoop();
    await open('Loop.fmublock.json', '"system"');
    await editor.lens('Run on FORTE').click();
    await editor.message('FORTE listens on every network interface').waitFor();
    await editor.statusItem(/Loop: \d/).waitFor();
    assert.notDeepEqual(fortes(), []);
    await editor.pictures('forte');
    await editor.lens('Stop').click();
    await editor.lens('Run on FORTE').waitFor();
    assert.match(readFileSync(join(lastRun('Loop'), 'forte.log'), 'utf8'), /started/);
    assert.deepEqual(fortes(), []);
  });

  it('shows an error in Structured Text as it is typed, and exports the device once it is mended', async () => {
    const [[name, text]] = Object.entries(
      simpleType('Scaler', { inputs: 'IN : WORD', outputs: 'OUT : WORD' }, '\nOUT := SHL(IN, 1);\n'),
    );
    writeFile(name, text, workspace);
    const system = writeSystem(
      'a IW QI=TRUE\nf Scaler\nb QW QI=TRUE\nSTART.COLD -> a.INIT b.INIT\na.IND -> f.REQ\nf.CNF -> b.REQ\na.IN -> f.IN\nf.OUT -> b.OUT',
    );
    writeFile('Scaling.sys', readFileSync(system), workspace);
    await editor.runCommand('View: Close All Editors');
    await open(name, 'SHL');
    await page.locator('.view-line', { hasText: 'SHL' }).click();
    await page.keyboard.press('End');
    await page.keyboard.type(' OUT := INN;');
    await editor.runCommand('View: Focus Problems');
    const problem = page.locator('.markers-panel .monaco-list-row', {
      hasText: "'INN' is not declared. Did you mean 'IN'?",
    });
    await problem.waitFor();
    await editor.pictures('structured-text');
    await editor.runCommand('File: Revert File');
    await problem.waitFor({ state: 'detached' });

    await open('Scaling.sys', 'Scaler');
    await editor.titleButton('Export Device as FMU').click();
    await pick('FMI 3');
    await page.getByRole('button', { name: 'OK', exact: true }).click();
    await editor.message('PC, with 4 blocks, 1 input, 1 output').waitFor();
    await editor.screenshot('exported');
    const { column } = await simulate(join(workspace, 'PC.fmu'), '--set RES.a=21 --stop 1 --step 1');
    assert.deepEqual(column('RES.b'), [42, 42]);
  });

  it('shows a component that waits, and ends its engine with the window', async () => {
    await open('Hand.fmublock.json', 'realOut');
    await editor.lens('Run').click();
    await editor.runCommand('Focus on Components View');
    await page.getByRole('treeitem', { name: 'Hand, waiting for the controller' }).waitFor();
    await editor.message('Waiting for the controller: channel1 (127.0.0.1:1)').waitFor();
    await editor.pictures('waiting');
    assert.equal(engines().length, 1);
    const waiting = lastRun('Hand');
    await page.goto('about:blank');
    await until(() => engines().length === 0, 'the engine to end', 30);
    await until(() => !existsSync(waiting), 'the run that only waited to go');
  });
});

describe('the packaged extension, in an untrusted workspace', function () {
  this.timeout(180_000);

  it('reads an FMU, and runs none', async () => {
    const workspace = newFolder();
    copyFileSync(testFmu('Ball'), join(workspace, 'Ball.fmu'));
    writeFile(
      'Ball.fmublock.json',
      JSON.stringify({ version: 1, model: 'Ball.fmu', system: writeProject('') }),
      workspace,
    );
    const editor = await openEditor(workspace, { isTrusted: false });
    async function isRefused() {
      await editor.message('Trust this workspace').waitFor();
      await editor.runCommand('Notifications: Clear All Notifications');
      await editor.message('Trust this workspace').waitFor({ state: 'detached' });
    }
    try {
      await editor.file('Ball.fmublock.json').click();
      await editor.lens('Run').click();
      await isRefused();
      for (const command of ['Run with the Built-in Controller', 'Run on FORTE', 'Run the Example']) {
        await editor.runCommand(`fmublock: ${command}`);
        await isRefused();
      }
      await editor.runCommand('fmublock: Open an FMU');
      const model = await editor.panel('h1:text("Ball.fmu")');
      await model.getByRole('tab', { name: 'Simulation' }).click();
      await model.getByRole('button', { name: 'Simulate the model' }).click();
      await editor.message('Trust this workspace').waitFor();
      assert.deepEqual(readdirSync(workspace), ['Ball.fmu', 'Ball.fmublock.json']);
    } catch (error) {
      await editor.screenshot('failure-untrusted');
      throw error;
    } finally {
      await editor.close();
    }
  });
});
