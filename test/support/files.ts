import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parse } from 'csv-parse/sync';
import JSZip from 'jszip';

const root = mkdtempSync(join(tmpdir(), 'fmublock-test-'));
process.on('exit', () => rmSync(root, { recursive: true, force: true }));

export const newFolder = () => mkdtempSync(join(root, 'case-'));
export const testFmu = (name) => resolve(`build/fmus/${name}.fmu`);

/** A new folder with the files of an FMU. */
export async function unpacked(fmu, folder = newFolder()) {
  await fmu.unpack(folder);
  return folder;
}

export function writeFile(name, content, folder = newFolder()) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

/** Writes a mapping into a new folder. `model` is the name of a test FMU, or a path. */
export function writeMapping(model, rest = {}, name = 'Plant') {
  const mapping = { version: 1, model: /^\w+$/.test(model) ? testFmu(model) : model, ...rest };
  return writeFile(`${name}.fmublock.json`, JSON.stringify(mapping, undefined, 2));
}

/** A test FMU after `change` has had its way with the archive. */
export async function alteredFmu(name, change, file = `${name}.fmu`) {
  const zip = await JSZip.loadAsync(readFileSync(testFmu(name)));
  await change(zip);
  return writeFile(file, await zip.generateAsync({ type: 'nodebuffer' }));
}

/** An FMI 2 model description around these `<ScalarVariable>` elements. */
export function describeModel(variables, definitions = '') {
  return `<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="2.0" modelName="Plant" guid="1">
<ModelExchange modelIdentifier="Plant"/>${definitions}
<ModelVariables>${variables}</ModelVariables>
</fmiModelDescription>`;
}

let references = 0;
export const scalar = (name, causality, type = '<Real/>', more = '') =>
  `<ScalarVariable name="${name}" valueReference="${references++}" causality="${causality}" ${more}>${type}</ScalarVariable>`;

export const readCsv = (file) => parse<Record<string, string>>(readFileSync(file), { columns: true });
export const readJson = (file) => JSON.parse(readFileSync(file, 'utf8'));

/** Entries of a channel, from names or whole entries. */
export const entries = (...list) => list.map((entry) => (typeof entry === 'string' ? { variable: entry } : entry));
