import assert from 'node:assert/strict';
import { copyFileSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { parse } from 'jsonc-parser';
import { check } from '../../src/api/jobs/check';
import { range, until } from '../support/assertions';
import { alteredFmu, describeModel, newFolder, scalar, testFmu, writeFile } from '../support/files';
import { move } from '../support/project';
import { writeSystem } from '../support/systems';
import { readWrapper } from '../support/wrapper';
import { bluePixels, openEditor } from './editor';

const commented = `{
  // The hall of plant 2
  "version": 1,
  "model": "Hall.fmu",
  "channels": [
    {
      "connect": "127.0.0.1:61550",
      "send": [
        { "variable": "T", "pin": "temperature" } // by the door
      ]
    }
  ]
}
`;

describe('the form, in a real VS Code', function () {
  this.timeout(180_000);
  const workspace = join(newFolder(), 'plant');
  const inside = (path) => join(workspace, path);
  const textOf = (path) => readFileSync(inside(path), 'utf8');
  /** The content of each file, by its path. */
  const files = () =>
    new Map(
      readdirSync(workspace, { recursive: true, withFileTypes: true })
        .filter((entry) => entry.isFile())
        .map(({ parentPath, name }) => [
          relative(workspace, join(parentPath, name)),
          readFileSync(join(parentPath, name)),
        ]),
    );
  const tab = (form, name) => form.getByRole('tab', { name }).click();
  const press = (form, name) => form.getByRole('button', { name }).click();
  let editor;
  let page;

  async function openForm(name, shown = 'svg.block') {
    await editor.openArchive(name);
    return editor.panel(shown);
  }

  async function type(field, text) {
    await field.fill(text);
    await field.press('Enter');
  }

  /** Waits for the legend of the first plot, with the pointer at four fifths of its time. */
  async function readPlot(form, legend) {
    const plot = form.locator('.u-over').first();
    await plot.hover({ position: { x: 0.8 * (await plot.boundingBox()).width, y: 20 } });
    await form.locator('.u-legend', { hasText: legend }).waitFor();
  }

  /** The keys go to the form, and the editor saves its mapping. */
  async function save(name) {
    await page.locator('.tab.dirty', { hasText: name }).waitFor();
    await page.keyboard.press('Control+S');
    await page.locator('.tab.dirty').waitFor({ state: 'detached' });
    return parse(textOf(name));
  }

  before(async () => {
    for (const folder of ['project', 'drawn']) mkdirSync(inside(folder), { recursive: true });
    const documentation =
      '<h1>A bouncing ball</h1><p id="text">It loses speed at each bounce.</p><script>text.textContent = "A script ran."</script>';
    copyFileSync(
      await alteredFmu('Ball', (zip) => zip.file('documentation/index.html', documentation)),
      inside('Ball.fmu'),
    );
    const many = range(100_000).map((i) => scalar(`plant.part${i >> 1}.${'xy'[i % 2]}`, i < 3 ? 'output' : 'local'));
    copyFileSync(
      await alteredFmu('Ball', (zip) => zip.file('modelDescription.xml', describeModel(many.join('')))),
      inside('Huge.fmu'),
    );
    for (const name of ['Room', 'Hall']) copyFileSync('examples/room/Room.fmu', inside(`${name}.fmu`));
    for (const name of ['Room.ssd', 'Thermostat.fmu']) copyFileSync(`examples/room/${name}`, inside(name));
    copyFileSync(testFmu('Ball'), inside('Drop.fmu'));
    copyFileSync(testFmu('Mirror'), inside('Mirror.fmu'));
    writeFile('Hall.fmublock.json', commented, workspace);
    writeFile('heating.csv', 'time,heater\n0,1\n', workspace);
    writeFile('Cut.fmu', readFileSync(testFmu('Ball')).subarray(0, 2000), workspace);
    writeFile('Empty.ssp', '', workspace);
    writeSystem('', inside('project'));
    writeSystem(
      `In SERVER_0_2 QI=1 ID=127.0.0.1:61600\n${move('A', 'LREAL')}\n${move('B', 'BOOL')}
      START.COLD -> In.INIT\nIn.IND -> In.RSP A.REQ B.REQ\nIn.RD_1 -> A.IN\nIn.RD_2 -> B.IN`,
      inside('drawn'),
    );
    editor = await openEditor(workspace);
    ({ page } = editor);
    await editor.file('Ball.fmu').waitFor();
  });

  afterEach(async function () {
    if (this.currentTest.state === 'failed') await editor.screenshot(`failure-${this.currentTest.title.slice(0, 12)}`);
    await editor.runCommand('View: Revert and Close Editor');
    await editor.runCommand('View: Close All Editors');
    assert.doesNotMatch((await editor.takeMessages()).join(), /bug in fmublock/);
  });

  after(() => editor?.close());

  it('opens an FMU, simulates it, and shows its documentation without its script', async () => {
    const form = await openForm('Ball.fmu');
    await tab(form, 'Simulation');
    await press(form, 'Simulate the model');
    await until(async () => (await bluePixels(form.locator('canvas').nth(1))) > 200, 'the plot', 60);
    await editor.pictures('simulation');
    await form.getByRole('tab', { name: 'Simulation' }).press('ArrowRight');
    await page.keyboard.press('Enter');
    await form.locator('dd', { hasText: 'Model Exchange' }).waitFor();
    await editor.pictures('facts');
    await tab(form, 'Documentation');
    assert.equal(await form.frameLocator('iframe').locator('#text').innerText(), 'It loses speed at each bounce.');
    await editor.pictures('documentation');
    await page.setViewportSize({ width: 640, height: 900 });
    const fits = () => form.evaluate(() => innerWidth < 400 && document.documentElement.scrollWidth <= innerWidth);
    await until(fits, 'the tabs to fit a narrow form', 60);
    await page.setViewportSize({ width: 1400, height: 900 });
    await tab(form, 'Function block');
  });

  it('keeps only the rows in sight of 100,000 variables, as a tree that keys move in, and searches them', async () => {
    const form = await openForm('Huge.fmu', 'text=100000 of 100000 variables, 3 ticked');
    await form.getByLabel('Search the variables').first().press('ArrowDown');
    for (const key of ['End', 'ArrowRight', 'ArrowRight', 'Space']) await page.keyboard.press(key);
    await form.locator('svg.block', { hasText: 'plant_part49999_x' }).waitFor();
    assert.ok((await form.getByRole('row').count()) < 80);
    await editor.pictures('huge');
    await form.getByLabel('Search the variables').first().fill('part777 .x');
    await form.getByText('11 of 100000 variables, 4 ticked').waitFor();
    await form.getByLabel('A pin for all of plant', { exact: true }).check();
    await form.locator('svg.block', { hasText: 'plant_part7779_x' }).waitFor();
    await form.getByText('11 of 100000 variables, 15 ticked').waitFor();
  });

  it('draws the block of the ticked variables and their types, undoes, and forgets nothing without a file', async () => {
    const before = files();
    let form = await openForm('Room.fmu');
    await form.getByLabel('A pin for lossRate').check();
    await form.getByLabel('The IEC type of lossRate').selectOption('REAL');
    await form.locator('svg.block g', { hasText: 'lossRateREAL' }).waitFor();
    await form.getByLabel('A pin for heaterRatio').check();
    await form.locator('svg.block', { hasText: 'heaterRatio' }).waitFor();
    await page.keyboard.press('Control+Z');
    await form.locator('svg.block', { hasText: 'heaterRatio' }).waitFor({ state: 'detached' });
    await form.getByLabel('The 4diac system').selectOption({ label: 'project/Plant.sys' });
    await form.getByRole('button', { name: 'Add the block to Plant.sys' }).waitFor();

    await editor.runCommand('View: Close All Editors');
    form = await openForm('Room.fmu');
    await form.locator('svg.block g', { hasText: 'lossRateREAL' }).waitFor();
    assert.equal(await form.getByLabel('The 4diac system').inputValue(), inside('project/Plant.sys'));
    assert.deepEqual(files(), before);
  });

  it('says which files adding the block will write, and writes just those', async () => {
    const before = files();
    let form = await openForm('Ball.fmu');
    await form.getByLabel('The IEC type of v').selectOption('REAL');
    await form.getByText("'v' is rounded or saturated").waitFor();
    await form.getByLabel('The 4diac system').selectOption({ label: 'project/Plant.sys' });
    await press(form, 'Add the block to Plant.sys');
    await press(page, 'Cancel');
    await press(form, 'Add the block to Plant.sys');
    const told = (await page.locator('.dialog-message-detail').innerText()).split('\n');
    await editor.screenshot('placing');
    assert.deepEqual(files(), before);
    await press(page, 'Write the Files');
    await editor.message(/Added \w+\.Ball to Plant.sys/).waitFor();

    const written = [...files()].flatMap(([path, bytes]) => (before.get(path)?.equals(bytes) ? [] : path));
    assert.deepEqual(told.filter((line) => /\.\w+$/.test(line)).sort(), written.sort());
    const { outputs } = readWrapper(inside(written.find((path) => path.endsWith('Ball.sub'))));
    assert.deepEqual(
      outputs.slice(2).map(({ Type }) => Type),
      ['LREAL', 'REAL'],
    );
    assert.equal((await check(inside('Ball.fmublock.json'))).result.errors, 0);

    form = await editor.panel('text=Update the block in Plant.sys');
    const ways = form.getByRole('group', { name: 'Loop' }).locator('vscode-button:not([disabled])');
    assert.deepEqual(await ways.allTextContents(), [
      'Simulate',
      'Run built-in',
      'Debug',
      'Run on FORTE',
      'Run',
      'Run without controller',
      'Deploy',
    ]);
    await ways.first().click();
    const hasEnded = () =>
      readdirSync(workspace, { recursive: true }).some((path) => /^runs.Ball.*summary.json$/.test(path));
    await until(hasEnded, 'the end of the run', 60);
    await page.locator('.editor-group-container').nth(1).waitFor();
  });

  it("shows an FMU's mapping, and changes it as an edit that keeps comments and can be undone", async () => {
    const form = await openForm('Hall.fmu', 'svg.block:has-text("temperature")');
    await page.locator('.tab', { hasText: 'Hall.fmu', hasNotText: 'fmublock' }).waitFor({ state: 'detached' });
    await form.getByLabel('A pin for lossRate').check();
    await form.locator('svg.block', { hasText: 'lossRate' }).waitFor();
    await save('Hall.fmublock.json');
    assert.equal(
      textOf('Hall.fmublock.json'),
      commented.replace(' // by the door', ', // by the door\n        { "variable": "lossRate", "type": "LREAL" }'),
    );
    await page.keyboard.press('Control+Z');
    await form.locator('svg.block', { hasText: 'lossRate' }).waitFor({ state: 'detached' });
    await save('Hall.fmublock.json');
    assert.equal(textOf('Hall.fmublock.json'), commented);

    await press(form, 'Show the text');
    await page.locator('.view-line span span', { hasText: '"temperature"' }).click();
    await page.keyboard.type('X');
    await form.locator('svg.block', { hasText: /t\w*X\w*e/ }).waitFor();
    await editor.pictures('narrow', ['light', 'contrast', 'dark']);
  });

  it('simulates with start values, an input file, a step and a solver, of which the mapping keeps its own', async () => {
    const form = await openForm('Hall.fmu');
    await tab(form, 'Simulation');
    await type(form.getByLabel('The start value of lossRate'), 'much');
    await editor.message("'lossRate'").waitFor();
    await type(form.getByLabel('The start value of lossRate'), '0.5');
    await type(form.getByLabel('The start value of heaterRatio'), '3');
    await form.getByLabel('Solver').selectOption('euler');
    await type(form.getByLabel('Stop time in s'), '10');
    await type(form.getByLabel('Output step in s'), '5');
    await form.getByLabel('Input file').selectOption({ label: 'heating.csv' });
    await press(form, 'Simulate the model');
    // At the row nearest to 8 s, T = 21 + 0.5 (3 - 1) 10.
    await readPlot(form, /time \[s\]\W*10\s*T \[degC\]\W*31$/);
    const { start, solver } = await save('Hall.fmublock.json');
    assert.deepEqual([start, solver], [{ lossRate: 0.5, heaterRatio: 3 }, { method: 'euler' }]);
    await tab(form, 'Function block');
  });

  it("simulates with the mapping's solver and its step, and says what is wrong with a setting", async () => {
    const form = await openForm('Drop.fmu');
    await tab(form, 'Simulation');
    await type(form.getByLabel('Stop time in s'), '-1');
    await press(form, 'Simulate the model');
    await form.getByText('The stop time must be after the start time, 0.').waitFor();
    await type(form.getByLabel('The start value of h', { exact: true }), '100');
    await form.getByLabel('Solver').selectOption('euler');
    await type(form.getByLabel('Longest step in s'), '0.5');
    for (const label of ['Stop time in s', 'Output step in s']) await type(form.getByLabel(label), '1');
    await press(form, 'Simulate the model');
    // Euler's first step has no speed yet, and the second has 0.5 g.
    await readPlot(form, new RegExp(`${100 - 0.25 * 9.81}$`));
  });

  it('makes a second mapping of a model under a free name, generates its block, and goes back to the first', async () => {
    let form = await openForm('Hall.fmu');
    await form.getByLabel('The mapping', { exact: true }).selectOption('A new mapping');
    form = await editor.panel('svg.block:has-text("Hall2")');
    await type(form.getByLabel('The name of the mapping'), 'Hall');
    await editor.message('This mapping exists').waitFor();
    await type(form.getByLabel('The name of the mapping'), 'Annex');
    await form.locator('svg.block', { hasText: 'Annex' }).waitFor();
    await form.getByLabel('The version of 4diac').selectOption('4diac2');
    await press(form, 'Generate the block');
    await editor.message('Generated Annex.sub').waitFor();
    assert.equal(parse(textOf('Annex.fmublock.json')).target, '4diac2');

    await editor.runCommand('View: Close All Editors');
    await editor.chooseFromMenu('Annex.fmublock.json', 'Open as Form');
    form = await editor.panel('svg.block:has-text("Annex")');
    await form.getByLabel('The mapping', { exact: true }).selectOption('Hall.fmublock.json');
    await editor.panel('svg.block:has-text("temperature")');
    await page.locator('.tab', { hasText: 'Annex' }).waitFor({ state: 'detached' });
  });

  it('simulates an .ssd', async () => {
    await editor.chooseFromMenu('Room.ssd', 'Open as Form');
    const form = await editor.panel('h1:text("Room.ssd")');
    await tab(form, 'Simulation');
    await type(form.getByLabel('The start value of room.lossRate'), '0.1');
    await type(form.getByLabel('Stop time in s'), '60');
    await press(form, 'Simulate the model');
    await until(async () => (await bluePixels(form.locator('canvas').first())) > 200, 'the plot', 60);
    await editor.pictures('simulation-system');
  });

  it("shows the pins of a system's own blocks, and pairs them", async () => {
    let form = await openForm('Mirror.fmu');
    await form.getByLabel('The 4diac system').selectOption({ label: 'drawn/Plant.sys' });
    await press(form, 'Use the blocks it has');
    await form.getByText('2 of 2 pins are paired').waitFor();
    assert.equal(await form.getByLabel('The variable for In.RD_2').inputValue(), 'booleanOut');
    await editor.pictures('pins', ['light', 'contrast', 'dark']);
    await form.getByLabel('The variable for In.RD_1').selectOption('levelOut');
    await type(form.getByLabel('The factor of In.RD_1'), '10');
    await press(form, 'Confirm the guess for In.RD_2');
    await press(form, 'Save');
    form = await editor.panel('text=Show the text');
    await form.getByText('2 of 2 pins are paired').waitFor();
    assert.doesNotMatch(textOf('Mirror.fmublock.json'), /guessed/);
    const { system, channels } = parse(textOf('Mirror.fmublock.json'));
    assert.deepEqual(
      [system, channels.map(({ connect, send }) => [connect, send])],
      [
        'drawn/Plant.sys',
        [
          [
            '127.0.0.1:61600',
            [
              { variable: 'levelOut', type: 'LREAL', factor: 10 },
              { variable: 'booleanOut', type: 'BOOL' },
            ],
          ],
        ],
      ],
    );
  });

  it('browses for a system and an input file', async () => {
    const outside = newFolder();
    writeSystem('', outside);
    writeFile('fast.csv', 'time,heater\n0,1\n', outside);
    const form = await openForm('Hall.fmu');
    async function browse(label, file) {
      await form.getByLabel(label).selectOption('Browse…');
      await page.locator('.quick-input-title', { hasText: /The (4diac system|input file)/ }).waitFor();
      await page.locator('.quick-input-list .monaco-list-row').first().waitFor();
      await page.locator('.quick-input-widget input').fill(file);
      await page.locator('.quick-input-list .monaco-list-row', { hasText: basename(file) }).click();
      await until(async () => (await form.getByLabel(label).inputValue()) === file, file, 60);
    }
    await browse('The 4diac system', join(outside, 'Plant.sys'));
    await form.getByRole('button', { name: 'Add the block to Plant.sys' }).waitFor();
    await tab(form, 'Simulation');
    await browse('Input file', join(outside, 'fast.csv'));
    await tab(form, 'Function block');
  });

  it('says what is wrong with a corrupt archive, and opens it once it is mended', async () => {
    await openForm('Empty.ssp', 'h1:text("Empty.ssp cannot be opened")');
    await editor.screenshot('corrupt-ssp');
    await openForm('Cut.fmu', 'text=The zip archive is damaged or cut short');
    copyFileSync(testFmu('Ball'), inside('Cut.fmu'));
    await editor.panel('svg.block');
  });
});
