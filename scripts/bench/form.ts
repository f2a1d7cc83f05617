import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { openModelFile } from '../../src/api/jobs/form/form-files';
import { draftMapping, editMapping, type MappingSource } from '../../src/api/jobs/form/mapping-changes';
import { viewMapping } from '../../src/api/jobs/form/mapping-view';
import { viewModel } from '../../src/api/jobs/form/model-view';
import { htmlPage } from '../../src/base/text/html-page';
import type { EditorMessage, FormPage, PageMessage } from '../../src/webview/form/messages';
import { launchBrowser } from './browser';
import { median, type Result } from './target';

const count = 20_000;

/** Twenty lines of a hundred drives. The first drive has the outputs. */
export function writeModel(folder: string): string {
  const variables = Array.from({ length: count }, (_, i) => {
    const name = `plant.line${Math.floor(i / 1000)}.drive${Math.floor(i / 10) % 100}.x${i % 10}`;
    const causality = i < 10 ? 'output' : 'local';
    return `<ScalarVariable name="${name}" valueReference="${i}" causality="${causality}" description="A state of the plant"><Real/></ScalarVariable>\n`;
  });
  const file = join(folder, 'Lines.xml');
  const head = '<fmiModelDescription fmiVersion="2.0" modelName="m" guid="1"><ModelExchange modelIdentifier="m"/>';
  writeFileSync(file, `${head}<ModelVariables>\n${variables.join('')}</ModelVariables></fmiModelDescription>`);
  return file;
}

/** Opens the form's page, and answers it as the extension does. */
async function openForm(page: Page, model: string, file: string): Promise<void> {
  const fmu = await openModelFile(model);
  const source: MappingSource = { file, fmu, text: draftMapping(fmu, file, '4diac3') };
  let edits = 0;
  await page.exposeFunction('answer', (json: string): string => {
    const message = JSON.parse(json) as PageMessage;
    if (message.kind === 'edit') [source.text, edits] = [editMapping(source, message.edit), edits + 1];
    const choices = { mappings: [], system: [], input: [] };
    const state = { edits, file, content: viewMapping(source).content, problems: [], choices, offers: [] };
    return JSON.stringify({ kind: 'state', state } satisfies EditorMessage);
  });
  const editor = `function acquireVsCodeApi() {
    return { postMessage: async (message) => postMessage(JSON.parse(await answer(JSON.stringify(message))), '*') };
  }`;
  const [script, style] = ['js', 'css'].map((ending) => readFileSync(`dist/form.${ending}`, 'utf8'));
  const data: FormPage = { model: await viewModel(fmu), remembered: {} };
  await page.setContent(htmlPage('Form', data, editor + script!, style!));
}

export async function benchForm(folder: string): Promise<Result[]> {
  const browser = await launchBrowser();
  const model = writeModel(folder);
  const rounds: number[][] = [];
  try {
    for (let round = 0; round < 3; round++) {
      const page = await browser.newPage({ viewport: { width: 1400, height: 900 } });
      const timed = async (gesture: () => Promise<unknown>, shown: string): Promise<number> => {
        const start = performance.now();
        await gesture();
        await page.waitForFunction((text) => document.querySelector('.split')?.textContent.includes(text), shown);
        return (performance.now() - start) / 1000;
      };
      const search = page.locator('input[type=search]').first();
      const tickFound = (): Promise<void> => page.locator('vscode-button:text-is("Tick these")').first().click();
      rounds.push([
        await timed(() => openForm(page, model, join(folder, 'Lines.fmublock.json')), 'plant_line0_drive0_x9'),
        await timed(() => search.fill('line19.drive99.x9'), `1 of ${count} variables`),
        await timed(tickFound, 'plant_line19_drive99_x9'),
        await timed(() => search.fill('').then(tickFound), ' more'),
      ]);
      await page.close();
    }
  } finally {
    await browser.close();
  }
  const targets: [name: string, bound: number][] = [
    ['The form of 20,000 variables, read and drawn', 2],
    ['  a search', 0.2],
    ['  a tick, until the block has its pin', 0.5],
    ['  ticking all', 10],
  ];
  return targets.map(([name, bound], i) => ({ name, value: median(rounds.map((it) => it[i]!)), unit: 's', bound }));
}
