import assert from 'node:assert/strict';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { findProgram } from '../../scripts/system-packages.mjs';
import { assertClose, range, until } from '../support/assertions';
import { cli } from '../support/cli';
import { newFolder } from '../support/files';
import { writeRun } from '../support/run-folder';

const variables = [
  { name: 'ramp', kind: 'continuous', unit: 'm' },
  { name: 'valve', kind: 'discrete' },
];

/** 100 s in steps of 2 ms. The valve is open from 40.002 s to 60.5 s. */
const rows = (slope) => range(50_001).map((i) => [i / 500, (slope * i) / 500, i >= 20_001 && i < 30_250]);

describe("the page of 'report --html', in a browser", function () {
  this.timeout(60_000);
  let browser;
  let page;
  let errors;
  const row = (name) => page.getByRole('group', { name, exact: true });
  const shows = (element, text) => until(async () => (await element.innerText()) === text, text);

  async function open(run, ...more) {
    const file = join(newFolder(), 'page.html');
    assert.equal((await cli('report', run, '--html', file, ...more)).code, 0);
    await page.goto(pathToFileURL(file).href);
    await page.getByText('Values at').waitFor();
  }

  before(async () => {
    const args = [
      '--disable-background-networking',
      '--disable-component-update',
      '--host-resolver-rules=MAP * ~NOTFOUND',
    ];
    browser = await chromium.launch({ executablePath: findProgram('chromium'), args });
    page = await browser.newPage({ viewport: { width: 1200, height: 900 } });
    page.on('pageerror', (error) => errors.push(error.message));
    page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  });

  beforeEach(() => (errors = []));
  afterEach(() => assert.deepEqual(errors, []));
  after(() => browser?.close());

  it('measures between cursors, which keys and the mouse bring to the edges of a signal', async () => {
    await open(writeRun('run', variables, rows(3)));
    await page.getByLabel('Cursors').check();
    const plot = page.getByRole('group', { name: 'valve over model time' });
    await plot.getByRole('slider', { name: 'Cursor A' }).press('ArrowRight');
    const area = await plot.locator('.u-over').boundingBox();
    await plot.getByRole('slider', { name: 'Cursor B' }).hover();
    await page.mouse.down();
    await page.mouse.move(area.x + 0.605 * area.width + 3, area.y + 10);
    await page.mouse.up();
    await shows(page.locator('.distance'), 'B − A = 20.498 s');
    await shows(row('ramp [m]').locator('[data-measure="B − A"]'), '61.494');
    assert.deepEqual(await row('valve').locator('[data-measure]').allInnerTexts(), ['1', '0', '-1', '0', '1']);
  });

  it('zooms by keyboard and by dragging, and goes back', async () => {
    await open(writeRun('run', variables, rows(3)));
    const plot = page.getByRole('group', { name: 'ramp [m] over model time' });
    for (const key of ['+', '+', 'ArrowRight']) await plot.press(key);
    await page.getByText('From 43.75 to 68.75 s').waitFor();
    await plot.press('Home');
    await page.getByText('From 0 to 100 s').waitFor();
    const { x, y, width } = await plot.locator('.u-over').boundingBox();
    await page.mouse.move(x + width / 10, y + 10);
    await page.mouse.down();
    await page.mouse.move(x + width / 5, y + 10, { steps: 3 });
    await page.mouse.up();
    const span = await page.getByText(/^From [1-9]/).innerText();
    assertClose(span.match(/[\d.]+(?= )/g).map(Number), [10, 20], 0.3);
  });

  it('lays two runs over each other under their names, with their difference', async () => {
    await open(writeRun('fast', variables, rows(3)), '--beside', writeRun('slow', variables, rows(2.5)));
    assert.equal(await page.locator('h1').innerText(), 'fast and slow');
    const names = ['ramp [m], fast', 'ramp [m], slow', 'ramp [m], fast minus slow'];
    assert.deepEqual(await Promise.all(names.map((name) => row(name).locator('.value').innerText())), [
      '300',
      '250',
      '50',
    ]);
    await page.getByRole('tab', { name: 'Delays' }).click();
    assert.deepEqual(await page.locator('h2').allInnerTexts(), ['fast', 'slow']);
    await page.setViewportSize({ width: 400, height: 900 });
    await until(() => page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), 'the page to fit');
    await page.setViewportSize({ width: 1200, height: 900 });
  });

  it('gives the last value of a run that ends before the other, and says when that was', async () => {
    await open(writeRun('long', variables, rows(3)), '--beside', writeRun('short', variables, rows(2).slice(0, 5001)));
    const told = (name) => row(name).locator('.told > :not(.name)').allInnerTexts();
    assert.deepEqual(await Promise.all(['long', 'short', 'long minus short'].map((it) => told(`ramp [m], ${it}`))), [
      ['300', ''],
      ['20', 'at its end, 10 s'],
      ['10', 'at its end, 10 s'],
    ]);
  });

  it('opens a failed test at its first failure, with its faults, whose texts stay text', async () => {
    const failures = [90, 60].map((time) => ({ time, message: '<b>valve</b> is open' }));
    const test = { name: '<i>Closes', failures, spans: [{ from: 50, until: 55, label: '<u>stuck' }] };
    await open(writeRun('run', variables, rows(3), { test }));
    await page.getByText('From 45 to 65 s').waitFor();
    assert.deepEqual(await page.locator('.signals .legend .name').allInnerTexts(), ['valve', 'ramp [m]']);
    const area = await page.locator('.u-over').first().boundingBox();
    const fault = await page.locator('.fault', { hasText: '<u>stuck' }).boundingBox();
    const failure = await page.locator('.failure', { hasText: 'At 60 s' }).boundingBox();
    const shares = [fault.x, fault.x + fault.width, failure.x + 1].map((x) => (x - area.x) / area.width);
    assertClose(shares, [0.25, 0.5, 0.75], 0.005);
    assert.equal(await page.locator('b, i, u').count(), 0);
    await page.getByRole('button', { name: 'At 90 s' }).click();
    await page.getByText('From 60 to 95 s').waitFor();
  });

  it('leaves room for the longest label of an axis', async () => {
    const large = range(11).map((i) => [86_400 + i / 1000, -123_456_789 - i / 100, false]);
    await page.addInitScript(`
      window.labels = [];
      const { fillText } = CanvasRenderingContext2D.prototype;
      CanvasRenderingContext2D.prototype.fillText = function (text, x, y) {
        const { actualBoundingBoxLeft: left, actualBoundingBoxRight: right } = this.measureText(text);
        labels.push({ text, fits: x - left >= 0 && x + right <= this.canvas.width });
        fillText.call(this, text, x, y);
      };`);
    await open(writeRun('run', variables, large));
    const labels = await page.evaluate('labels');
    for (const text of ['-123456789.1', '86400.005'])
      assert.ok(
        labels.some((label) => label.text === text),
        text,
      );
    assert.deepEqual(
      labels.filter(({ fits }) => !fits),
      [],
    );
  });
});
