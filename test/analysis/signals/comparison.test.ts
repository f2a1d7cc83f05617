import assert from 'node:assert/strict';
import { cpSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { compareTables } from '../../../src/analysis/signals/comparison';
import { comparisonTables } from '../../../src/analysis/signals/comparison-text';
import { judge, type Bounds } from '../../../src/analysis/signals/comparison-verdict';
import { readOverlay } from '../../../src/analysis/signals/overlay';
import { formatDiagnostic } from '../../../src/base/diagnostic';
import { BadInput } from '../../../src/base/failure';
import { TableReader } from '../../../src/records/tables/table-reader';
import { newFolder, writeFile } from '../../support/files';

const within = (value): Bounds => ({ tolerance: [{ value }] });

describe('a comparison', () => {
  const folder = newFolder();

  /** In a table that is given as a text, `|` ends a row. A refusal is the one fault. */
  function compared(run, reference, bounds = within(0.1), choices = []) {
    const reader = new TableReader();
    const read = (name, table) =>
      reader.readCsv(writeFile(name, typeof table === 'string' ? table.replaceAll('|', '\n') : table, folder));
    try {
      const comparison = compareTables(read('run.csv', run), read('reference.csv', reference), choices);
      return { ...comparison, ...judge(comparison, bounds, { run: undefined, reference: undefined }) };
    } catch (error) {
      if (!(error instanceof BadInput)) throw error;
      return { signals: [], notes: [], faults: error.diagnostics.map(formatDiagnostic) };
    }
  }
  const passes = (...args: Parameters<typeof compared>) => assert.deepEqual(compared(...args).faults, []);
  const fails = (message, ...args: Parameters<typeof compared>) =>
    assert.match(compared(...args).faults.join('\n'), message);
  const largest = (...args: Parameters<typeof compared>) => compared(...args).signals.map((it) => [it.name, it.max]);

  describe('of a file that is read in pieces', () => {
    const rows = Array.from({ length: 6000 }, (_, i) => `${i},${i / 8},${i % 2}`);
    const plain = ['time,x,y', ...rows].join('|');
    const withRow = (row) => ['time,x,y', ...rows.with(5000, row)].join('|');

    it('finds the one value that differs, in any dialect', () => {
      const changed = withRow('5000,625.25,0').replaceAll('|', '\n');
      const german = changed.replaceAll(',', ';').replaceAll('.', ',').replaceAll('\n', '\r\n');
      const dialects = [
        changed,
        changed.replace('625.25', '"625.25"'),
        changed.replaceAll(',', '  '),
        `\ufeff${german}`,
        Buffer.from(`Geschätzt\r\n${german}\x1a`, 'latin1'),
        Buffer.from(`Geschätzt\r\n${german}`, 'latin1'),
        Buffer.from(`\ufeff${german}`, 'utf16le'),
      ];
      for (const dialect of dialects)
        assert.deepEqual(compared(dialect, plain).faults, ['x deviates by 0.25 at 5000 s, which is more than 0.1.']);
    });

    it('names the line of a bad cell, and sees a decimal mark however late it comes', () => {
      fails(/run.csv:5002.*'oops' is no number/, withRow('5000,oops,0'), plain);
      fails(/x has no value in the run at 5000 s/, withRow('5000,,0'), plain);
      fails(
        /run.csv:11.*'1.125' may be 1.125 or 1125/,
        withRow('5000,625,0#5').replaceAll(',', ';').replace('#', ','),
        plain,
      );
    });
  });

  it('does not pass once any one cell is spoilt, on one side or on both', () => {
    const row = fc.tuple(fc.integer({ min: -999, max: 999 }), fc.boolean(), fc.bigInt(2n ** 60n, 2n ** 63n));
    const cutOff = undefined;
    const spoilers = fc.constantFrom(cutOff, '', 'NaN', '-nan', '#DIV/0!', '#NV', '###', 'n/a', 'oops');
    const sides = fc.constantFrom([0], [1], [0, 1]);
    const bounds = fc.constantFrom(within(0), within(1e30), { delay: 100 });
    const rows = fc.array(row, { minLength: 3, maxLength: 6 });
    fc.assert(
      fc.property(rows, fc.nat(), fc.nat(4), spoilers, sides, bounds, (values, at, column, spoiler, where, bound) => {
        const cells = values.map(([x, on, count], time) => [time, x / 8 + 0.01, 7, `${x} ${Number(on)}`, count]);
        const text = (body) => ['time,x,k,list,count', ...body].join('|');
        passes(text(cells), text(cells), bound);
        const spoil = (it) => (spoiler === cutOff ? it.slice(0, column || 1) : it.with(column, spoiler));
        const spoilt = cells.map((it, i) => (i === at % cells.length ? spoil(it) : it));
        const [run, reference] = [0, 1].map((side) => text(where.includes(side) ? spoilt : cells));
        assert.notDeepEqual(compared(run, reference, bound).faults, []);
      }),
    );
  });

  it('reads booleans in the language and the code page of a spreadsheet', () => {
    const words = ['WAHR FALSCH', 'VRAI FAUX', 'ИСТИНА ЛОЖЬ', 'DOĞRU YANLIŞ', 'ΑΛΗΘΕΣ ΨΕΥΔΕΣ', 'True False', 'on off'];
    const references = [
      ...words.map((it) => it.split(' ')).map(([yes, no]) => `time;b|0;${yes}|1;${no}`),
      Buffer.from('time;b\n0;PRAWDA\n1;FA\xa3SZ', 'latin1'),
      Buffer.from('time;b\n0;\xc8\xd1\xd2\xc8\xcd\xc0\n1;\xcb\xce\xc6\xdc', 'latin1'),
    ];
    for (const reference of references) {
      passes('time,b|0,1|1,0', reference);
      fails(/b deviates by 1 at 0 s/, 'time,b|0,0|1,1', reference);
    }
  });

  it('holds no text against a number, and lets no tolerance excuse another text', () => {
    fails(/reference\.csv:2.*'zapnuto' is no number and no boolean/, 'time,b|0,0|1,1', 'time,b|0,zapnuto|1,vypnuto');
    fails(/s is another text at 1 s/, 'time,s|0,idle|1,busy', 'time,s|0,idle|1,done', within(5));
    fails(/s is another text at 1 s/, 'time,s|0,on|1,off', 'time,s|0,on|1,standby');
    fails(/s is another text at 1 s/, 'time,s|0,idle|1,', 'time,s|0,idle|1,idle');
    passes('time,s|0,k\u00fchl|1,', 'time,s|0,ku\u0308hl|1,');
  });

  it('does not take the same error on both sides for agreement', () => {
    for (const cell of ['#DIV/0!', '#WERT!', '#Н/Д', '#¡VALOR!', 'Err:502', 'NA', 'nan'])
      fails(/error|no number|NaN/, `time,x|0,${cell}|1,${cell}`, `time,x|0,${cell}|1,${cell}`);
  });

  it('minds a bad cell only in a column that it compares', () =>
    passes('time,x|0,1|1,1', 'time,x,ratio|0,1,#DIV/0!|1,1,2'));

  it("finds NaN and infinities between the run's times, and lets an infinity equal only itself", () => {
    const line = 'time,x|0,0.5|2,2.5';
    fails(/x is NaN in the reference at 1 s/, line, 'time,x|0,0.5|1,NaN|2,2.5');
    fails(/x deviates by Infinity at 1 s/, line, 'time,x|0,0.5|1,inf|2,2.5');
    fails(/x deviates by Infinity at 1 s/, 'time,x|0,0.5|1,-inf|2,2.5', 'time,x|0,0.5|1,inf|2,2.5');
    passes('time,x|0,0.5|1,Infinity|2,2.5', 'time,x|0,0.5|1,inf|2,2.5');
  });

  it('fails a column that is empty on one side', () => {
    fails(/With no value in the run: y/, 'time,x,y|0,1,|1,1,', 'time,x,y|0,1,2|1,1,2');
    fails(/With no value in the reference: y/, 'time,x,y|0,1,2|1,1,2', 'time,x,y|0,1,|1,1,');
  });

  it("takes an empty cell in FMITerminalBlock's data file for a value that has not changed", () => {
    const header = 'time;u;y|fmiReal;fmiInteger;fmiInteger';
    passes(`${header}|0;1;5|1;;6|2;1;`, 'time,u,y|0,1,5|1,1,6|2,1,6');
    fails(/u has no value in the run before 2 s/, `${header}|0;;5|2;1;`, 'time,u,y|0,1,5|2,1,5');
  });

  it('tells 64-bit integers apart that are one double', () => {
    fc.assert(
      fc.property(fc.bigInt(-(2n ** 63n), 2n ** 64n - 9n), fc.bigInt(0n, 3n), (value, step) => {
        const table = (it) => `time,n|0,${it}|1,${it + 5n}|2,${it + 1n}`;
        assert.deepEqual(largest(table(value + step), table(value)), [['n', Number(step)]]);
      }),
    );
    assert.deepEqual(largest('time,n|0,9007199254740993', 'time,n|0,9.007199254740992e+15'), [['n', 1]]);
  });

  it('compares an array by element, in one cell or in columns, on either side', () => {
    const array = 'time,x|0,1 200 3 4|1,1 200 3 4';
    const spellings = [
      array.replaceAll('200', '202'),
      'time,x[1],x[2],x[3],x[4]|0,1,202,3,4|1,1,202,3,4',
      'time,x[0],x[1],x[2],x[3]|0,1,202,3,4|1,1,202,3,4',
      'time;x[1,1];x[1,2];x[2,1];x[2,2]|0;1;202;3;4|1;1;202;3;4',
      'time;x|0;1,0 202,0 3,0 4,0|1;1 202 3 4',
    ];
    for (const other of spellings) {
      for (const [run, reference] of [
        [array, other],
        [other, array],
      ]) {
        assert.deepEqual(
          largest(run, reference).map(([, max]) => max),
          [0, 2, 0, 0],
        );
        passes(run, reference, { tolerance: [{ name: 'x', value: 2 }, { value: 0 }] });
      }
    }
    assert.deepEqual(largest(array, spellings[0], within(0), ['x[2]']), [['x[2]', 2]]);
    assert.deepEqual(largest(array, 'time,y|0,203|1,203', within(0), ['x[2]=y']), [['x[2]', 3]]);
    fails(/count from 0 on one side only/, array, spellings[2], within(0), ['x[1]']);
  });

  it('fails an array of another length', () => {
    const pair = 'time,x|0,1 2|1,1 2';
    fails(/2 elements in the run, and 3 in the reference/, pair, 'time,x|0,1 2 3|1,1 2 3');
    fails(/2 elements in the run, and 1 in the reference/, pair, 'time,x|0,1|1,1');
    fails(/x\[2\] has no value in the reference at 1 s/, pair, 'time,x|0,1 2|1,1');
    fails(/does not fit the reference's x\[3\]/, pair, 'time,x[1],x[2],x[3]|0,1,2,3|1,1,2,3');
    fails(/the run has no column for x\[2\]/, 'time,x[1]|0,1|1,1', pair);
    assert.deepEqual(compared(pair, 'time,x[2]|0,2|1,2').notes, ['Not in the reference: x[1].']);
  });

  it("reads '1 234' as two elements or as one number, by the file and by its partner", () => {
    passes('time,x|0,1 234', 'time;x|0;1 234');
    passes('time,x|0,1234', 'time;x|0;1 234');
    fails(/2 elements in the run/, 'time,x|0,1 234', 'time,x|0,1234');
  });

  it('takes the time from the first column, whatever its name, and in the unit that the name gives', () => {
    const references = [
      'Zeit;T|0;20,5|1,5;22',
      'Trial 7, by hand||tout,T|0,20.5|1.5,22',
      ',T|0,20.5|1.5,22',
      ',t,T|0,0,20.5|1,1.5,22',
      '# t T|0.0e+00 2.05e+01|1.5e+00 2.2e+01',
      'time [ms],T|0,20.5|1500,22',
      't_min,T|0,20.5|0.025,22',
    ];
    for (const reference of references) {
      const { faults, notes } = compared('time,T|0,20.5|1.5,22', reference, within(0));
      assert.deepEqual([reference, faults, notes], [reference, [], []]);
    }
    fails(/no header row/, 'time,T|0,1', '0,1|1,1');
    fails(/csv:2.*'#REF!' is no time/, 'time,T|0,1', 'Zeit,T|#REF!,1|1,1');
    fails(/csv:2.*'s' is no time/, 'time,T|0,1', 'Zeit,T|s,K|0,1');
  });

  it('compares the last row although rounding puts it past the end, and the end of a span within one step', () => {
    fails(/deviates by 9/, 'time,x|0,0.5|0.1,1.5|0.30000000000000004,11.5', 'time,x|0,0.5|0.1,1.5|0.3,2.5');
    fails(/deviates by 50 at 5 s/, 'time,x|0,0.5|10,100.5', 'time,x|0,0.5|5,0.5');
  });

  it('judges the first value of a signal whose edges agree', () =>
    fails(/n deviates by 5 at 0 s/, 'time,n|0,0|1,1|2,1', 'time,n|0,5|1,1|2,1', { delay: 0.1 }));

  it('says what it left out, and what no bound applied to', () => {
    const [run, reference] = ['time,x,y,own|0,0.5,1,1|2,2.5,1,1|4,4.5,1,1', 'time,x,y,z|0,0.5,1,1|1,9.5,1,1|2,2.5,1,1'];
    assert.deepEqual(compared(run, reference, { tolerance: [{ name: 'x', value: 1 }] }).notes, [
      'Not in the run: z.',
      'Not in the reference: own.',
      "The reference covers only 0 to 2 s of the run's 0 to 4 s.",
      'Not judged, for want of a --tolerance: y.',
      "x is compared only at the run's times. At 1 s, the reference is 8 off the line between them.",
    ]);
    assert.equal(compared(run, reference, {}, ['x']).notes[0], 'Left out by --signal: y, own, z.');
    fails(/No signal was judged/, run, reference, { delay: 1 }, ['x']);
  });

  it('reads a reference in the same way for an overlay, which shows its gaps', async () => {
    const run = newFolder();
    cpSync('test/formats/v1/run', run, { recursive: true });
    writeFile('data.csv', readFileSync(`${run}/data.csv`, 'utf8').replace('0.19032516392688717', 'NaN'), run);
    const reference = writeFile('reference.csv', 'Zeit;above;x\n0;FALSCH;0\n0,05;;0\n0,1;WAHR;0\n');
    const { tracks, comparison } = await readOverlay(run, reference);
    assert.deepEqual([...tracks.get('above').points.values], [0, 1]);
    assert.deepEqual(comparison.notes.slice(0, 2), [
      'x is NaN in the run at 0.1 s.',
      'above has no value in the reference at 0.05 s.',
    ]);
    const [[, shown]] = comparisonTables(JSON.parse(JSON.stringify(comparison)));
    assert.deepEqual(shown, ['x', 'not finite', 'not finite', 'not finite', '0.1']);
  });
});
