import assert from 'node:assert/strict';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { generate } from '../../src/wrapper/generate';
import { cli } from '../support/cli';
import { describeModel, newFolder, readJson, scalar, testFmu, writeFile } from '../support/files';
import { acknowledge, listen } from '../support/peer';
import { simpleType, structureType } from '../support/project';
import { around, writeSystem } from '../support/systems';
import { startServer, uriOf } from './client';

const handMade = `out SERVER_0_2 QI=TRUE ID="localhost:1499"
  a LREAL2LREAL
  b LREAL2LREAL
  START.COLD -> out.INIT
  out.RD_1 -> a.IN
  out.RD_2 -> b.IN`;
const labels = ({ items }) => items.map(({ label }) => label);

describe('the language server', () => {
  let folder;
  let file;
  let server;
  const text = (content) => JSON.stringify({ version: 1, model: testFmu('Ball'), ...content }, undefined, 1);
  const sending = (send, rest = {}) => text({ ...rest, channels: [{ connect: 'localhost:1499', send }] });

  beforeEach(async () => {
    folder = newFolder();
    file = join(folder, 'Plant.fmublock.json');
    server = await startServer(folder);
  });

  afterEach(() => server.close());

  it('completes variables with type and unit, types, units and keys, while the text is broken', async () => {
    await server.type(file, sending([{ variable: 'h', type: '', unit: '' }], { start: { x: 1 } }).slice(0, -12));
    const variables = await server.ask('completion', file, '"variable": "');
    assert.deepEqual([labels(variables).slice(0, 2), variables.items[0].detail], [['h', 'v'], 'Real [m], output']);
    assert.deepEqual(labels(await server.ask('completion', file, '"type": "')).slice(0, 2), ['LREAL', 'BOOL']);
    assert.ok(labels(await server.ask('completion', file, '"unit": "')).includes('km'));
    assert.equal(labels(await server.ask('completion', file, '"x'))[0], 'e');
    assert.ok(labels(await server.ask('completion', file, '"conn')).includes('acknowledged'));
    await server.shows(file, /not valid JSON/);
  });

  it('shows the errors of Structured Text as it is typed, with the types of its project', async () => {
    const typeFile = (text) => Object.values(simpleType('Calc', { outputs: 'p : Point' }, text))[0];
    writeFile('Point.dtp', Object.values(structureType('Point', 'x : INT'))[0], folder);
    const type = writeFile('Calc.fbt', typeFile(''), folder);
    await server.type(type, typeFile('p.x := 1;\np.z := 2;\np.x := 0.5;'));
    await server.shows(type, /^3: 'z' is no member of Point.*\n4: 0.5 is no value of the type INT.$/);
    await server.type(type, typeFile('p.x := 1;'));
    await server.shows(type, /^$/);
  });

  it('tells of a variable and its pin', async () => {
    await server.type(file, sending([{ variable: 'h', unit: 'mm' }]));
    const { contents } = await server.ask('hover', file, '"variable": "');
    assert.equal(contents.value, 'h: Real [m], output, continuous\nHeight\nstart 1\nPin out_h: LREAL [mm]');
  });

  it('mends a name, a key and a type, and keeps the comments', async () => {
    await server.type(
      file,
      sending([{ variable: 'hh', type: 'STRING' }], { tiem: {} }).replace('"STRING"', '"STRING" // why'),
    );
    for (const [place, title] of [
      ['"tie', "Change to 'time'"],
      ['"hh', "Change to 'h'"],
      ['"STR', 'Use the type LREAL'],
    ]) {
      const [action] = await server.ask('codeAction', file, place);
      assert.equal(action.title, title);
      await server.apply(file, action);
    }
    await server.shows(file, /^$/);
    assert.match(server.text(file), /"LREAL" \/\/ why/);
  });

  it('shows a mismatch on both sides, leads to the pin, and follows the system on disk', async () => {
    const system = writeSystem(handMade, folder);
    await server.type(file, sending([{ variable: 'h' }, { variable: 'v' }], { system: 'Plant.sys' }));
    await server.shows(file, /^$/);
    const { uri, range } = await server.ask('definition', file, '"v"');
    assert.equal(uri, uriOf(system));
    assert.match(readFileSync(system, 'utf8').split('\n')[range.start.line], /out\.RD_2/);

    writeSystem(handMade.replace('b LREAL2LREAL', 'b REAL2REAL'), folder);
    await server.shows(system, /^3: 'v' is LREAL here, but RD_2 .* is REAL/);
    await server.apply(file, (await server.ask('codeAction', file, '"v"'))[0]);
    await server.shows(system, /^$/);
    writeSystem(handMade.replace('START.COLD', 'a.CNF'), folder);
    for (const side of [file, system]) await server.shows(side, /Nothing triggers INIT/);
  });

  it('follows a new export of the model, and one that is missing for a while', async () => {
    const model = (name) => writeFile('m.xml', describeModel(scalar(name, 'output')), folder);
    await server.type(file, sending([{ variable: 'level' }], { model: model('level') }));
    await server.shows(file, /^3: m.xml has no binary.*$/);
    rmSync(join(folder, 'm.xml'));
    await server.shows(file, /does not exist/);
    model('levels');
    await server.shows(file, /Did you mean 'levels'/);
  });

  it('generates the wrapper again from the text in the editor', async () => {
    await generate(testFmu('Ball'), { out: folder, name: 'Plant' });
    await server.type(file, readFileSync(file, 'utf8').replace('out_h', 'height'));
    await server.shows(file, /is older than this mapping/);
    const [{ command }] = await server.ask('codeAction', file, '"channels": [');
    await server.connection.sendRequest('workspace/executeCommand', command);
    await server.shows(file, /^$/);
    assert.match(readFileSync(join(folder, 'Plant.sub'), 'utf8'), /Name="height"/);
  });

  it("outlines 4diac files, leads to a block's type, and marks broken XML", async () => {
    await generate(testFmu('Ball'), { out: folder, name: 'Plant' });
    const [system, type] = [writeSystem(around('Plant'), folder), join(folder, 'Plant_SIFB.fbt')];
    const names = (symbols) =>
      symbols.map(({ name, children }) => (children.length > 0 ? `${name}(${names(children)})` : name)).join();
    for (const each of [system, type]) await server.type(each);
    assert.equal(names(await server.ask('documentSymbol', system)), 'PC(RES(plant))');
    assert.equal(
      names(await server.ask('documentSymbol', type)),
      'Plant_SIFB(INIT,REQ,INITO,CNF,IND,QI,OUTPUTS_ID,QO,STATUS,out_h,v)',
    );
    assert.equal((await server.ask('definition', system, 'Type="Pla')).uri, uriOf(join(folder, 'Plant.sub')));
    await server.type(system, '<System>\n<a></b>');
    await server.shows(system, /^2: This is not well-formed/);
  });

  it("shows a run's delays beside the channel and its block, and a setting that would help its budget", async () => {
    const peer = await listen({ onData: acknowledge });
    const system = writeSystem(
      `out SERVER_0_1 QI=1 ID=${peer.address}\na LREAL2LREAL\nSTART.COLD -> out.INIT\nout.RD_1 -> a.IN`,
      folder,
    );
    const slow = {
      model: testFmu('Strict'),
      start: { cost: 0.004 },
      sync: { mode: 'periodic', period: 0.01 },
      time: { stop: 0.2 },
    };
    const channels = [{ name: 'out', connect: peer.address, send: [{ variable: 'x' }] }];
    writeFile('Plant.fmublock.json', text({ ...slow, system, budget: { delay: 0.001 }, channels }), folder);
    for (const each of [file, system]) await server.type(each);
    const { code, stdout } = await cli('run', file);
    await peer.close();
    assert.equal(code, 3);
    await server.shows(file, /exceeded this budget: p99 was .* The model is slower than real time/);

    const { p50, p99, max } = readJson(join(/recorded in (.*)/.exec(stdout)[1], 'summary.json')).channels[0].delay;
    const label = `p50 ${(1000 * p50).toFixed(2)}, p99 ${(1000 * p99).toFixed(2)}, max ${(1000 * max).toFixed(2)} ms`;
    for (const [each, line] of [
      [file, /^ {2}\{$/],
      [system, /<FB Name="out"/],
    ]) {
      const [hint] = await server.ask('inlayHint', each);
      assert.equal(hint.label, label);
      assert.match(server.text(each).split('\n')[hint.position.line], line);
    }
    await server.apply(file, (await server.ask('codeAction', file, '"delay": 0'))[0]);
    assert.ok(JSON.parse(server.text(file)).time.speed < 0.5);
  });
});
