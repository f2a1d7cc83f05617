import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Page } from 'playwright-core';
import { openModelFile } from '../../src/api/jobs/form/form-files';
import { draftMapping, editMapping } from '../../src/api/jobs/form/mapping-changes';
import { picture } from '../../src/api/jobs/picture/picture';
import { htmlPage } from '../../src/base/text/html-page';
import { marksOf } from '../../src/picture/marks';
import type { ToPicture } from '../../src/webview/picture/messages';
import { launchBrowser } from './browser';
import { writeModel } from './form';
import { systemOf } from './networks';
import { median, type Result } from './target';

const columns = 25;

/**
 * Sums in a chain of events. Each takes the result of the one before, and that of one further back, which is anywhere
 * for every tenth. With positions, they stand in rows.
 */
function sums(count: number, hasPositions: boolean): string {
  const numbers = Array.from({ length: count }, (_, i) => i);
  const at = (i: number): string => ` x="${1500 * (i % columns)}" y="${900 * Math.floor(i / columns)}"`;
  const blocks = numbers.map((i) => `<FB Name="b${i}" Type="F_ADD"${hasPositions ? at(i) : ''}/>`);
  const wire = (from: string, to: string): string => `<Connection Source="${from}" Destination="${to}"/>`;
  const further = (i: number): number => (i % 10 === 0 ? 7919 % i : Math.max(0, i - columns));
  const events = numbers.slice(1).map((i) => wire(`b${i - 1}.CNF`, `b${i}.REQ`));
  const data = numbers
    .slice(1)
    .flatMap((i) => [wire(`b${i - 1}.OUT`, `b${i}.IN1`), wire(`b${further(i)}.OUT`, `b${i}.IN2`)]);
  const connections = `<EventConnections>${events.join('\n')}</EventConnections><DataConnections>${data.join('\n')}</DataConnections>`;
  return systemOf('Sums', [`<FBNetwork>${blocks.join('\n')}${connections}</FBNetwork>`]);
}

/** The mapping that the form makes when all 20,000 variables are ticked. */
async function writeWideMapping(folder: string): Promise<string> {
  const [fmu, file] = [await openModelFile(writeModel(folder)), join(folder, 'Lines.fmublock.json')];
  const variables = fmu.description.variables.map(({ name }) => name);
  const text = draftMapping(fmu, file, '4diac3');
  writeFileSync(file, editMapping({ file, fmu, text }, { kind: 'tick', variables }));
  return file;
}

/** The page as the editor shows it, with a stand-in for the editor's side, which answers with these messages. */
function writePage(file: string, messages: ToPicture[]): void {
  const standIn = `globalThis.acquireVsCodeApi = () => ({
    getState() {},
    setState() {},
    postMessage({ kind }) {
      for (const data of kind === 'open' ? JSON.parse(document.querySelector('#data').textContent) : [])
        dispatchEvent(new MessageEvent('message', { data, origin }));
    },
  });`;
  const [script, style] = ['js', 'css'].map((ending) => readFileSync(`dist/picture.${ending}`, 'utf8'));
  writeFileSync(file, htmlPage('Picture', messages, standIn + script!, style!));
}

/** In seconds: from reading the file and loading the page to the frame that shows all its blocks. */
async function open(page: Page, html: string, file: string, count: number): Promise<number> {
  const start = performance.now();
  const { sheet, route, titles, findings } = await picture(file, { descends: true });
  writePage(html, [
    { kind: 'sheet', sheet, route, titles },
    { kind: 'marks', marks: marksOf(sheet, findings, []), canStart: false },
  ]);
  await page.goto(pathToFileURL(html).href);
  await page.waitForFunction((least) => document.querySelectorAll('.shape').length >= least, count);
  await page.evaluate(() => new Promise((painted) => requestAnimationFrame(() => setTimeout(painted))));
  return (performance.now() - start) / 1000;
}

export async function benchPicture(parent: string): Promise<Result[]> {
  const folder = join(parent, 'picture');
  const [html, file] = [join(folder, 'picture.html'), join(folder, 'Sums.sys')];
  mkdirSync(folder);
  const browser = await launchBrowser();
  const cases = [
    ['1,000 blocks and 3,000 connections at their own positions, read and drawn', 1000, true],
    ['  the same without positions', 1000, false],
    ['30 blocks without positions, which ELK lays out', 30, false],
  ] as const;
  const timeOf = async (shown: string, count: number): Promise<number> => {
    const times: number[] = [];
    for (let round = 0; round < 5; round++) {
      const page = await browser.newPage();
      times.push(await open(page, html, shown, count));
      await page.close();
    }
    return median(times);
  };
  try {
    const results: Result[] = [];
    for (const [name, count, hasPositions] of cases) {
      writeFileSync(file, sums(count, hasPositions));
      results.push({ name, value: await timeOf(file, count), unit: 's', bound: 2 });
    }
    const value = await timeOf(await writeWideMapping(folder), 3);
    return [...results, { name: 'A mapping of 20,000 variables, read and drawn', value, unit: 's', bound: 4 }];
  } finally {
    await browser.close();
  }
}
