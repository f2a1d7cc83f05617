import assert from 'node:assert/strict';
import fc from 'fast-check';
import { cellText, csvRow } from '../../../src/base/csv/csv';
import { readRows, Row } from '../../../src/base/csv/csv-reader';
import { range } from '../../support/assertions';
import { newFolder, writeFile } from '../../support/files';

describe('the CSV reader', () => {
  it('refuses a file whose line ends would hide all its rows', () =>
    assert.rejects(
      readRows(writeFile('a.csv', 'time,x\r0,1\r'), () => undefined),
      /end in CR alone/,
    ));

  it('reads any number to 15 digits', () => {
    const row = new Row();
    fc.assert(
      fc.property(fc.oneof(fc.double(), fc.double({ min: -1e4, max: 1e4 }), fc.integer()), (value) => {
        row.take(Buffer.from(csvRow([value, 1])), 0);
        assert.equal(row.exact(0), value);
        assert.ok(Object.is(row.approximate(0), value) || Math.abs(row.approximate(0) / value - 1) < 1e-15);
      }),
    );
  });

  it('takes no other character among the decimals for a digit', () => {
    const row = new Row();
    for (const other of '/:?*)9\u00b5')
      for (const place of range(8)) {
        const text = `0.${'12345678'.slice(0, place)}${other}1234`;
        row.take(Buffer.from(`${text},1\n`), 0);
        assert.equal(row.approximate(0), Number(text));
      }
  });

  it('reads back any row that a run writes', () => {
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
