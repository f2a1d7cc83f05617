import assert from 'node:assert/strict';
import { copyFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import manifest from '../../package.json';
import { commands, runningContext, targetSetting } from '../../src/extension/names';
import { until } from '../support/assertions';
import { newFolder, readJson, testFmu, writeFile } from '../support/files';
import { hex, listen } from '../support/peer';
import { readWrapper } from '../support/wrapper';
import { openEditor } from './editor';

describe('the manifest', () => {
  it('contributes the names that the code uses', () => {
    const { contributes } = manifest;
    assert.deepEqual(
      contributes.commands.map(({ command }) => command),
      Object.values(commands),
    );
    assert.deepEqual(Object.keys(contributes.configuration.properties), [targetSetting]);
    assert.ok(contributes.menus['editor/title'].every(({ when }) => when.endsWith(runningContext)));
  });
});

describe('the packaged extension, in a real VS Code', function () {
  this.timeout(180_000);
  const workspace = newFolder();
  let editor;
  let peer;

  before(async () => {
    peer = await listen({ onData: (_, socket) => socket.write(hex('05')) });
    const mapping = (name, content) =>
      writeFile(`${name}.fmublock.json`, JSON.stringify({ version: 1, ...content }, undefined, 2), workspace);
    for (const name of ['Ball', 'Faulty', 'Mirror']) copyFileSync(testFmu(name), join(workspace, `${name}.fmu`));
    const channels = [
      { name: 'outputs', connect: peer.address, acknowledged: true, send: [{ variable: 'h' }, { variable: 'v' }] },
    ];
    mapping('Bounce', { model: 'Ball.fmu', start: { e: 0.9 }, sync: { mode: 'predictive', horizon: 0.02 }, channels });
    mapping('Crash', { model: 'Faulty.fmu', start: { fault: 'crash' } });
    mapping('Typo', { model: 'Ball.fmu', start: { hh: 2 } });
    editor = await openEditor(workspace);
  });

  afterEach(async function () {
    if (this.currentTest.state === 'failed') await editor.screenshot('failure');
  });

  after(() => editor?.close());

  it("generates the mapping and the block types from an FMU's context menu", async () => {
    await editor.chooseFromMenu('Mirror.fmu', 'Generate Function Block');
    await editor.message('Generated Mirror.fmublock.json, Mirror.sub, Mirror_SIFB.fbt').waitFor();
    await editor.page.locator('.view-lines', { hasText: 'Mirror.fmu' }).waitFor();
    assert.equal(readWrapper(join(workspace, 'Mirror.sub')).outputs.length, 7);
    await editor.screenshot('generate');
  });

  it('shows a mistake at its place instead of running', async () => {
    await editor.file('Typo.fmublock.json').click();
    await editor.page.locator('.view-lines', { hasText: '"hh"' }).waitFor();
    await editor.titleButton('Run Virtual Component').click();
    await editor.message("Typo.fmublock.json:5:5: 'hh' is not a variable of Ball.fmu. Did you mean 'h'?").waitFor();
    await editor.page.locator('.squiggly-error').waitFor();
  });

  it('outlives a crashing FMU', async () => {
    await editor.chooseFromMenu('Crash.fmublock.json', 'Run Virtual Component');
    await editor.message('Faulty.fmu crashed (SIGSEGV)').waitFor();
    await editor.panel().getByText('Failed after 1 event').waitFor();
    await editor.screenshot('crash');
    await editor.page.getByRole('tab', { name: /Delays: Crash/ }).click({ button: 'middle' });
  });

  it('runs and stops a mapping, then shows the delay table and the plots', async () => {
    await editor.runCommand('Notifications: Clear All Notifications');
    await editor.file('Bounce.fmublock.json').click();
    await editor.page.locator('.view-lines', { hasText: '"horizon"' }).waitFor();
    await editor.titleButton('Run Virtual Component').click();
    await editor.statusItem(/Bounce: \d+\.\d s/).waitFor();
    await until(() => peer.chunks.length > 150, 'messages from the model', 60);
    await editor.screenshot('running');
    await editor.titleButton('Stop Virtual Component').click();

    const row = editor.panel().locator('#delays tr', { hasText: 'end of distribution' });
    const cells = (await row.innerText()).split('\t');
    const run = readdirSync(join(workspace, 'runs')).find((name) => name.startsWith('Bounce'));
    const { status, delay } = readJson(join(workspace, 'runs', run, 'summary.json'));
    const { count, mean, p50, p99, max } = delay.end;
    assert.equal(status, 'stopped');
    assert.deepEqual(cells.slice(1), [
      String(count),
      ...[mean, p50, p99, max].map((seconds) => (1000 * seconds).toFixed(3)),
    ]);

    // Axes and grid are grey, so coloured pixels are data.
    const coloured = await editor
      .panel()
      .locator('canvas')
      .evaluateAll((canvases) =>
        canvases.map((canvas) => {
          const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
          return data.filter((red, i) => i % 4 === 0 && data[i + 2] - red > 80).length;
        }),
      );
    assert.deepEqual(
      coloured.map((pixels) => pixels > 200),
      [true, true, true],
    );
    await editor.titleButton('Run Virtual Component').waitFor();
    await editor.screenshot('report');
  });
});
