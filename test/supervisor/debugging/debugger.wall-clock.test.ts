import assert from 'node:assert/strict';
import { readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { assertClose, range } from '../../support/assertions';
import { channels, writeLoop } from '../../support/closed-loop';
import { DebugClient, lineOf } from '../../support/debug-client';
import { alteredFmu, readCsv, readJson } from '../../support/files';
import { basicType, functionType, simpleType, structureType } from '../../support/project';
import { component, system, writeSsd } from '../../support/ssp';

const count = `
VAR_TEMP half : INT; END_VAR
// Once for each tick.
n := n + STEP;
half := n / 2;
OUT := doubled(
  1.5);
last.at := half;
`;

/**
 * A lag, x' = u - x. Every 0.1 s the blocks A and B count, by 1 and by 10, and A gives the lag u = 3.
 * So from 0.1 s on, x = 3 (1 - exp(0.1 - t)).
 */
async function writeCounters(algorithm = count, rest = {}, model = 'Restoring') {
  const settings = {
    sync: { mode: 'predictive', horizon: 1 },
    solver: { relativeTolerance: 1e-10 },
    time: { stop: 2.05 },
  };
  const [mapping] = await writeLoop(
    { Lag: [model, { ...settings, channels: channels(['x'], ['u']), ...rest }] },
    `Lag (Lag)\nTick E_CYCLE DT=T#100ms\nA Counter STEP=1\nB Counter STEP=10\nSTART.COLD -> Lag.INIT Tick.START
    Tick.EO -> A.REQ\nA.CNF -> B.REQ\nB.CNF -> Lag.REQ\nA.OUT -> Lag.u`,
    basicType(
      'Counter',
      { inputs: 'STEP : INT', outputs: 'OUT : LREAL', internals: 'n : INT; last : Mark; taps : ARRAY[1..3] OF INT' },
      { Idle: '', Counting: 'count/CNF' },
      ['Idle > Counting : REQ', 'Counting > Idle : 1'],
      { count: algorithm },
    ),
    functionType('doubled', 'FUNCTION doubled : LREAL VAR_INPUT x : LREAL; END_VAR\ndoubled := 2.0 * x;\nEND_FUNCTION'),
    structureType('Mark', 'at : INT; label : STRING'),
  );
  const project = dirname(readJson(mapping).system);
  return { mapping, type: join(project, 'Counter.fbt'), doubled: join(project, 'doubled.fct') };
}

const lag = (time: number): number => 3 * (1 - Math.exp(0.1 - time));

describe('the debugger', () => {
  let files;
  let client: DebugClient;
  const clients: DebugClient[] = [];

  /** In virtual time, unless `more` says otherwise. */
  async function debug(breakpoints, { mapping, type } = files, more = {}, filters = []) {
    clients.push((client = new DebugClient()));
    await client.launch({ mapping, virtualTime: true, ...more }, async () => {
      await client.setBreakpoints(type, ...breakpoints);
      await client.request('setExceptionBreakpoints', { filters });
    });
    return client.stopped();
  }

  before(async () => (files = await writeCounters()));
  afterEach(() => Promise.all(clients.splice(0).map((it) => it.request('disconnect'))));

  it('stops before a statement, and shows the block, the controller and the plant of that instant', async () => {
    const stop = await debug([{ at: 'half := n', condition: 'n = 5' }]);
    assert.deepEqual([stop.reason, stop.description, stop.line], ['breakpoint', 'Paused at 0.5 s', 'half := n / 2;']);
    assert.deepEqual(
      client.frames.map(({ name }) => name),
      ['count in RES.A', 'RES.A: Idle → Counting'],
    );
    assert.deepEqual(await client.variables('Locals'), { half: '0' });
    assert.deepEqual(await client.variables('Block RES.A'), {
      ...{ ECC: 'Counting', STEP: '1', OUT: '3.0', n: '5' },
      ...{ last: "(at := 2, label := '')", taps: '[0, 0, 0]' },
    });
    const { n, REQ } = await client.variables('Controller', 'RES', 'B');
    const { time, u, x, rate } = await client.variables('Plant');
    assert.deepEqual([n, REQ, time, u, rate], ['40', '4', '0.5 s', '3', '1']);
    assertClose(Number(x), lag(0.5), 1e-7);
  });

  it('takes a condition over the plant and the time, for each instance', async () => {
    const { where, description } = await debug([{ at: 'n := n +', condition: 'x > 1.5 AND STEP > 1 AND time > 0.2' }]);
    // The lag passes 1.5 at 0.1 + ln 2 = 0.79 s.
    assert.deepEqual([where, description], ['count in RES.B', 'Paused at 0.8 s']);
  });

  it('stops when a transition fires, before the state changes, and counts hits', async () => {
    const at = 'Source="Counting" Destination="Idle"';
    const stop = await debug([{ at, condition: 'STEP = 10', hitCondition: '% 3' }]);
    assert.deepEqual(
      [stop.where, await client.evaluate('ECC'), await client.evaluate('n')],
      ['RES.B: Counting → Idle', 'Counting', '30'],
    );
    await client.go();
    assert.equal(await client.evaluate('n', 'hover'), '60');
  });

  it('steps over, into and out of a call, and from event to event', async () => {
    const seen = [(await debug([{ at: 'Source="Idle"', hitCondition: '1' }])).where];
    for (const step of 'next next next stepIn stepOut next nextEvent next next next next next stepOut'.split(' ')) {
      const { where, line } = await client.go(step);
      seen.push(where.includes(':') ? where : line);
    }
    const algorithm = ['n := n + STEP;', 'half := n / 2;', 'OUT := doubled('];
    assert.deepEqual(seen.slice(0, -1), [
      ...['RES.A: Idle → Counting', ...algorithm, 'doubled := 2.0 * x;', 'last.at := half;', 'RES.A: Counting → Idle'],
      ...['RES.B: REQ', 'RES.B: Idle → Counting', ...algorithm, 'last.at := half;'],
    ]);
    assert.match(seen.at(-1), /^RES\.Lag\.\w+: /);
  });

  it("computes watches in the chosen call, where a local hides the plant's variable", async () => {
    await debug([{ at: 'doubled := 2', condition: 'Lag.x > 1.0' }], { ...files, type: files.doubled });
    assert.deepEqual(
      [
        await client.evaluate('x'),
        await client.evaluate('doubled(x) + 1'),
        await client.evaluate('last.at + n', 'watch', 1),
      ],
      ['1.5', '4.0', '8'],
    );
    assertClose(Number(await client.evaluate('x', 'watch', 1)), lag(0.6), 1e-7);
    assert.equal(await client.evaluate('NOW_MONOTONIC()'), 'T#600ms');
    await assert.rejects(client.evaluate('RES.A.nn + 1'), /Did you mean 'RES.A.n'/);
    await assert.rejects(client.evaluate('1 / (RES.A.n - 6)'), /zero/);
    await assert.rejects(client.evaluate('1 +'), (error: Error) => !error.message.includes('bug'));
  });

  it('sets locals, members, elements and parameters, and refuses what does not fit', async () => {
    await debug([{ at: 'last.at :=', hitCondition: '1' }]);
    assert.equal(await client.setVariable(['Locals', 'half'], '6 * 7'), '42');
    assert.equal(await client.setVariable(['Block', 'last', 'label'], "'ü'"), "'ü'");
    await client.setVariable(['Block', 'taps', '[2]'], '-4');
    await client.setVariable(['Block', 'OUT'], '-2');
    await client.setVariable(['Controller', 'RES', 'B', 'STEP'], '100');
    await client.evaluate('RES.B.n := n + 6', 'repl');
    await assert.rejects(client.setVariable(['Block', 'n'], '40000'), /INT/);
    await assert.rejects(client.setVariable(['Block', 'n'], '1.5'), /INT/);
    await assert.rejects(client.setVariable(['Controller', 'RES', 'B', 'REQ'], '1'), /cannot be set/);
    await assert.rejects(client.setVariable(['Plant', 'x'], '1'), /cannot be set/);
    await client.live.force('RES.A.STEP', '1');
    await assert.rejects(client.setVariable(['Block', 'STEP'], '2'), /is forced/);
    await client.setBreakpoints(files.type, { at: 'n := n +', condition: 'time > 0.15' });
    await client.go();
    const values = await Promise.all(
      ['last', 'taps', 'RES.B.n', 'u', 'n = 1'].map((it) => client.evaluate(it, 'repl')),
    );
    assert.deepEqual(values, ["(at := 42, label := 'ü')", '[0, -4, 0]', '107', '-2', 'TRUE']);
  });

  it("gives the plant a value in the breakpoint's instant, and shows it as waiting until then", async () => {
    await debug([{ at: 'n := n +', condition: 'STEP = 1 AND time > 0.25' }]);
    assert.equal(await client.evaluate('gain = 5', 'repl'), '2 → 5');
    await client.go();
    assert.deepEqual([await client.evaluate('gain'), await client.evaluate('y')], ['5', '15']);
    const { channel, time } = readCsv(join(client.out, 'timing.csv')).find((it) => it.channel === 'by hand');
    assert.deepEqual([channel, Number(time)], ['by hand', 0.3]);
  });

  it('tells the values of a logpoint, and does not stop', async () => {
    const { reason } = await debug([
      { at: 'half := n', condition: 'STEP = 10', hitCondition: '>= 19', logMessage: '{n} is {n > 190}' },
    ]);
    assert.deepEqual(
      [reason, ...client.output.slice(1)],
      ['terminated', '1.9 s, RES.B: 190 is FALSE', '2 s, RES.B: 200 is TRUE'],
    );
  });

  it('moves a breakpoint to its statement, or says why it cannot stop there', async () => {
    const { type } = files;
    await debug([
      { at: '// Once' },
      { at: '1.5);' },
      { at: '<InterfaceList>' },
      { at: 'half := n', condition: 'halve > 1' },
      { at: 'last.at :=', condition: 'n + 1' },
      { at: 'Source="Idle"', hitCondition: 'often' },
    ]);
    const [comment, inner, ...refused] = client.breakpoints.values();
    assert.deepEqual([comment.line, inner.line], [lineOf(type, 'n := n +'), lineOf(type, 'OUT := doubled')]);
    [/no statement/, /Did you mean 'half'/, /BOOL/, /hit count/].forEach((reason, i) => {
      assert.equal(refused[i].verified, false);
      assert.match(refused[i].message, reason);
    });
    assert.match((await client.setBreakpoints(files.mapping, { at: 'model' }))[0].message, /runs no Structured Text/);
    utimesSync(type, new Date(), new Date(Date.now() + 5000));
    assert.match((await client.setBreakpoints(type, { at: '// Once' }))[0].message, /has changed since/);
  });

  it('stops where a condition has no value', async () => {
    const { text, description } = await debug([{ at: 'half := n', condition: '10 / (n - 3) > 50' }]);
    assert.match(text, /has no value.*zero/);
    assert.equal(description, 'Paused at 0.3 s');
  });

  it('stops at a warning and at an error, with the values that led there', async () => {
    const faulty = await writeCounters('\nn := n + STEP;\nlast.at := 6 / (n - 2);\ntaps[n / STEP] := n;\n');
    const warning = await debug([], faulty, {}, ['warning', 'error']);
    assert.deepEqual(
      [warning.reason, warning.line, await client.evaluate('n')],
      ['exception', 'last.at := 6 / (n - 2);', '2'],
    );
    const error = await client.go();
    assert.deepEqual([error.line, await client.evaluate('taps')], ['taps[n / STEP] := n;', '[1, 2, 3]']);
    assert.equal((await client.go()).reason, 'terminated');
    assert.ok((await client.ended).summary.error.endsWith(error.text));
  });

  it('names and shows a block that an algorithm holds', async () => {
    const [mapping] = await writeLoop(
      { Lag: ['Restoring', { time: { stop: 1 }, channels: channels(['x']) }] },
      'Lag (Lag)\nO Outer\nSTART.COLD -> Lag.INIT O.REQ',
      simpleType('Outer', { blocks: 'first : Inner; second : Inner' }, '\nfirst.REQ(IN := 1);\nsecond.REQ(IN := 2);\n'),
      simpleType('Inner', { inputs: 'IN : INT', outputs: 'OUT : INT' }, '\nOUT := IN * 3;\n'),
    );
    const type = join(dirname(readJson(mapping).system), 'Inner.fbt');
    const { where, description } = await debug([{ at: 'OUT := IN', condition: 'IN = 2' }], { mapping, type });
    assert.deepEqual([where, description], ['REQ in RES.O.second', 'Paused at 0 s']);
    assert.deepEqual(await client.variables('Block'), { IN: '2', OUT: '0' });
    assert.equal(await client.evaluate('first.OUT', 'watch', 2), '3');
  });

  it('finds the statements of 4diac 2, which share a line, by their columns', async () => {
    const own = await writeCounters('n := n + STEP; IF n < 5 THEN OUT := 3.0; END_IF');
    const text = readFileSync(own.type, 'utf8').replace(
      /<ST>.*<\/ST>/,
      '<ST Text="n := n + STEP;&#10;IF n &lt; 5 THEN&#10;OUT := 3.0;&#10;END_IF"/>',
    );
    writeFileSync(own.type, text);
    const column = text.split('\n').at(-1).indexOf('OUT :=') + 3;
    assert.match((await debug([{ at: '<ST Text', column }], own)).line, /^OUT := 3.0;/);
    await client.setBreakpoints(own.type, { at: '<ST Text' });
    assert.match((await client.go()).line, /^n := n \+ STEP;/);
  });

  it("reads, sets and computes with each of a plant's types", async () => {
    const [mapping] = await writeLoop(
      { Types: ['Types', { interface: 'cs', time: { stop: 1 }, channels: channels(['Int8Out']) }] },
      'Types (Types)\nTick E_CYCLE DT=T#100ms\nIdle Idle\nSTART.COLD -> Types.INIT Tick.START\nTick.EO -> Idle.REQ',
      simpleType('Idle', { outputs: 'OUT : INT' }, '\nOUT := 1;\n'),
    );
    await debug([{ at: 'OUT := 1' }], { mapping, type: join(dirname(readJson(mapping).system), 'Idle.fbt') });
    const given = { Int8: '-128', UInt64: '18446744073709551615', Float32: '0.5', Boolean: 'true', String: 'Grüße' };
    for (const [type, text] of Object.entries(given)) await client.setVariable(['Plant', `${type}In`], text);
    await assert.rejects(client.setVariable(['Plant', 'Int8In'], '128'), /no value for 'Int8In'/);
    await client.go();
    const shown = await client.variables('Plant');
    for (const [type, text] of Object.entries(given)) assert.equal(shown[`${type}Out`], text);
    const all = "Int8Out = -128 AND UInt64Out - 1 = 18446744073709551614 AND BooleanOut AND StringOut = 'Grüße'";
    assert.equal(await client.evaluate(all), 'TRUE');
    for (const name of Object.keys(shown)) assert.doesNotMatch(await client.evaluate(`(\`${name}\`)`), /undefined|NaN/);
  });

  it('has the last of 20,000 variables of a Co-Simulation FMU at the first look', async () => {
    const model = await alteredFmu('Restoring', async (zip) => {
      const text = await zip.file('modelDescription.xml').async('string');
      const [, reference] = /name="y" valueReference="(\d+)"/.exec(text);
      const aliases = range(20_000).map(
        (i) => `<ScalarVariable name="probe${i}" valueReference="${reference}"><Real/></ScalarVariable>`,
      );
      zip.file('modelDescription.xml', text.replace('</ModelVariables>', `${aliases.join('')}</ModelVariables>`));
    });
    const own = await writeCounters(count, { interface: 'cs', solver: { maxStep: 0.01 } }, model);
    await debug([{ at: 'half := n', condition: 'time > 0.15' }], own, { virtualTime: false });
    assert.equal(await client.evaluate('probe19999'), '6');
  });

  it('shows the members of a system of FMUs as a tree, and stops on a variable that is not mapped', async () => {
    const model = writeSsd(system('Two', [component('a', 'Restoring'), component('b', 'Restoring')]));
    const ends = channels([{ variable: 'a.x', pin: 'x' }], [{ variable: 'a.u', pin: 'u' }]);
    const own = await writeCounters(count, { channels: ends }, model);
    const { description } = await debug([{ at: 'half := n', condition: 'a.y > 5.0' }], own);
    const { y, x } = await client.variables('Plant', 'a');
    assert.deepEqual([description, y], ['Paused at 0.2 s', '6']);
    assertClose(Number(x), lag(0.2), 1e-3);
  });

  it('holds plant time for longer than a model may hang, and does not make up for it', async () => {
    const hasty = await writeCounters(count, { timeouts: { model: 0.3 }, time: { stop: 1000 } });
    await debug([{ at: 'half := n', condition: 'n = 2' }], hasty, { virtualTime: false });
    const before = await client.live.read(['x']);
    await sleep(1500);
    assert.deepEqual([await client.live.read(['x']), client.live.isPaused], [before, true]);
    const resumed = performance.now();
    client.live.resume();
    const { reason, where } = await client.go('pause');
    assert.deepEqual([reason, where], ['pause', 'Between two events']);
    assert.ok(parseFloat(await client.evaluate('time')) - 0.2 <= (performance.now() - resumed) / 1000);
    assert.equal(await client.setVariable(['Plant', 'gain'], '4'), '4');
    assert.equal((await client.go('next')).where, 'RES.A: Idle → Counting');
    await client.request('disconnect');
    const { status, error } = (await client.ended).summary;
    assert.deepEqual([status, error], ['stopped', null]);
  });

  for (const kind of ['me', 'cs'])
    it(`records the same, bit for bit, wherever it has stopped and whatever was looked at (${kind})`, async () => {
      const own = await writeCounters(count, { interface: kind });
      await debug([], own);
      const plain = readFileSync(join(client.out, 'data.csv'), 'utf8');
      let stops = 0;
      for (
        let { reason } = await debug([{ at: 'half := n', hitCondition: '% 5' }], own);
        reason !== 'terminated';
        stops++
      ) {
        assert.equal((await client.variables('Plant')).rate, '1');
        ({ reason } = await client.go(stops % 2 === 0 ? 'stepIn' : 'continue'));
      }
      assert.deepEqual([stops, readFileSync(join(client.out, 'data.csv'), 'utf8')], [16, plain]);
    });
});
