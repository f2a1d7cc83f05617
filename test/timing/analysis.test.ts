import assert from 'node:assert/strict';
import { readFileSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import fc from 'fast-check';
import { csvRow, cellText } from '../../src/base/csv';
import { readRows, Row } from '../../src/base/csv-reader';
import { Analysis } from '../../src/timing/analysis';
import { readReport } from '../../src/timing/report-reader';
import { SignalTraces } from '../../src/timing/signal-traces';
import { EventTally } from '../../src/timing/event-tally';
import { readTraces } from '../../src/timing/trace-reader';
import { assertClose, range } from '../support/assertions';
import { cli } from '../support/cli';
import { newFolder, readJson, writeFile, writeMapping } from '../support/files';
import { hex, listen } from '../support/peer';

/** The report of 200 events, one in each interval, which are sound but for what `change` gives. */
function reportOf(
  change = undefined,
  { mode = 'predictive', interval = 0.1, channels = [], value = (k) => k, withdrawn = 0 } = {},
) {
  const setup = {
    name: 'Plant',
    start: 0,
    speed: 1,
    sync: { mode, interval },
    variables: [{ name: 'x', kind: 'continuous' }],
  };
  const [analysis, tally] = [new Analysis(setup as never), new EventTally()];
  const traces = new SignalTraces(setup.variables as never);
  for (const k of range(200, 1)) {
    const {
      source = mode === 'periodic' ? 'period' : 'horizon',
      time = k * interval,
      delay = 1e-4,
      solving = 1e-5,
      early = interval / 2,
    } = change?.(k) ?? {};
    const registered = time - early;
    const record = {
      id: k,
      source,
      channel: '',
      sent: '',
      time,
      due: time,
      predicted: registered - solving,
      registered,
      begin: time + delay / 2,
      end: time + delay,
      outdated: NaN,
    };
    for (const each of [analysis, tally]) each.add(record);
    if (withdrawn > 0) analysis.add({ ...record, predicted: registered - withdrawn, end: NaN });
    traces.add(time, () => value(k));
  }
  return analysis.report(
    { events: tally.counts, delay: tally.delay, channels, clockOrigin: 100, budget: null } as never,
    '',
    traces,
  );
}

const titles = ({ findings }) => findings.map(({ title }) => title);

describe('the analysis of a run', () => {
  it('gives statistics by stage and source, raw and without the outer 5%', () => {
    const { stages, histograms, distance, marks } = reportOf((k) => ({
      delay: k / 1000,
      source: k > 150 ? 'state-event' : 'horizon',
    }));
    const end = (source) => stages.find((row) => row.stage === 'end' && row.source === source);
    const figures = ({ count, min, mean, max }) => [count, 1000 * min, 1000 * mean, 1000 * max];
    assertClose(
      [end('all').raw, end('all').trimmed, end('state-event').raw].flatMap(figures),
      [200, 1, 100.5, 200, 190, 6, 100.5, 195, 50, 151, 175.5, 200],
      1e-9,
    );
    const { edges, counts } = histograms[1];
    const within = (k) => range(200, 1).filter((ms) => ms + 1e-9 >= edges[k] && ms + 1e-9 < edges[k + 1]).length;
    assert.deepEqual(
      counts,
      counts.map((_, k) => within(k)),
    );
    assertClose([distance.raw.mean, marks.events.length, marks.events[0]], [0.1, 50, 15.1], 1e-9);
  });

  it('counts the events that came before the longest prediction and distribution could be over', () => {
    const { tooClose } = reportOf((k) => ({
      time: k % 4 === 0 ? (k - 1) / 10 + 0.02 : k / 10,
      solving: k === 7 ? 0.03 : 0,
      delay: 0.002,
    }));
    assertClose([tooClose.limit, tooClose.share], [0.031, 50 / 199], 1e-9);
  });

  it('finds nothing in a sound run, nor in one with a small peak', () => {
    assert.deepEqual([reportOf(), reportOf((k) => ({ delay: k === 190 ? 0.08 : 1e-4 }))].flatMap(titles), []);
  });

  it('finds a long stall, and where it was', () => {
    const report = reportOf((k) => ({ delay: k === 100 ? 0.3 : 1e-4 }));
    assert.deepEqual(titles(report), ['The run stalled']);
    assertClose(report.findings[0].range, [9.5, 10.5], 0.01);
  });

  it('finds a slow model and the delay that it piles up, with where and what would help', () => {
    const report = reportOf((k) => (k > 40 ? { solving: 0.2, early: -0.1 * (k - 40), delay: 0.1 * (k - 40) } : {}));
    assert.deepEqual(titles(report), ['The model is slower than real time', 'Delay is piling up']);
    assertClose(report.findings[0].range, [4.1, 20], 1e-9);
    assert.deepEqual([report.findings[0].fix.path, report.findings[0].fix.value], [['time', 'speed'], 0.31]);
  });

  it('finds a horizon or a period that is too long or too short', () => {
    const crowded = (k) => ({ source: k % 4 === 0 ? 'period' : 'input', time: Math.ceil(k / 4) });
    const reports = [
      reportOf(undefined, { value: (k) => Math.sin(2 * k) }),
      reportOf(undefined, { withdrawn: 0.05 }),
      reportOf(crowded, { mode: 'periodic', interval: 1 }),
      reportOf(() => ({ delay: 3e-4 }), { mode: 'periodic', interval: 2e-4 }),
    ];
    assert.deepEqual(reports.flatMap(titles), [
      'The horizon is too long',
      'The horizon is too long',
      'The period is too long',
      'The period is too short',
    ]);
    assert.deepEqual(
      reports.map(({ findings }) => findings[0].fix.value),
      [0.025, 0.025, 0.25, 8e-4],
    );
  });
});

describe('reports of real runs', () => {
  it('find a slow controller, make one page that loads nothing, and open a run that was cut off', async () => {
    const peer = await listen({ onData: (_, socket) => setTimeout(() => socket.write(hex('05')), 40) });
    const channels = [{ name: '</script><b>', connect: peer.address, acknowledged: true, send: [{ variable: 'h' }] }];
    const out = join(newFolder(), 'run');
    await cli(
      'run',
      writeMapping('Ball', { sync: { mode: 'predictive', horizon: 0.01 }, channels }),
      '--stop',
      '0.5',
      '--out',
      out,
    );
    await peer.close();
    const page = join(out, 'page.html');
    const { code, stdout } = await cli('report', out, '--html', page, '--beside', out);
    assert.equal(code, 0);
    assert.match(stdout, /The controller answers slowly/);
    const html = readFileSync(page, 'utf8');
    assert.doesNotMatch(html, /<(script|link)[^>]* (src|href)=|<b>/);
    const reports = JSON.parse(/<script id="data"[^>]*>(.*?)<\/script>/.exec(html)[1]);
    assert.deepEqual(
      reports.map(({ summary, folder }) => [summary, folder]),
      range(2).map(() => [readJson(join(out, 'summary.json')), 'run']),
    );

    rmSync(join(out, 'summary.json'));
    assert.deepEqual((await readReport(out)).signals[0].values, reports[0].signals[0].values);
  });

  it("read a long run's values in a thread, with the same result", async () => {
    const file = writeFile(
      'data.csv',
      `time,x\n${range(400_000)
        .map((k) => csvRow([k, Math.sin(k)]))
        .join('')}`,
    );
    const traces = await readTraces({ file });
    assert.equal(traces.signals[0].times.at(-1), 399_999);
    assert.deepEqual(await readTraces({ file }, { workerScript: resolve('dist/traces.js') }), traces);
    await assert.rejects(readTraces({ file }, { workerScript: resolve('dist/none.js') }));
  });

  it('refuse a file whose line ends would hide all its rows', () =>
    assert.rejects(
      readRows(writeFile('a.csv', 'time,x\r0,1\r'), () => undefined),
      /end in CR alone/,
    ));

  it('read any number to 15 digits', () => {
    const row = new Row();
    fc.assert(
      fc.property(fc.oneof(fc.double(), fc.double({ min: -1e4, max: 1e4 }), fc.integer()), (value) => {
        row.take(Buffer.from(csvRow([value, 1])), 0);
        assert.equal(row.exact(0), value);
        assert.ok(Object.is(row.approximate(0), value) || Math.abs(row.approximate(0) / value - 1) < 1e-15);
      }),
    );
  });

  it('read back any row that a run writes', () => {
    const rows = fc.array(
      fc.array(fc.string({ unit: fc.constantFrom(...'a,"\n\r =') }), { minLength: 2, maxLength: 3 }),
      { maxLength: 5 },
    );
    const folder = newFolder();
    return fc.assert(
      fc.asyncProperty(rows, async (written) => {
        const read = [];
        await readRows(
          writeFile('a.csv', `${written.map(csvRow).join('')}cut,"of`, folder),
          (row) => void read.push(range(row.length).map((i) => cellText(row.text(i)))),
        );
        assert.deepEqual(read, written);
      }),
    );
  });
});
