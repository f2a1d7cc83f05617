import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import { rowsOf } from '../../src/base/row-block';
import { JournalReader } from '../../src/records/journal/journal-reader';
import { JournalWriter } from '../../src/records/journal/journal-writer';
import { newFolder } from '../support/files';

const record = {
  id: 7,
  source: 'input',
  channel: 'in',
  sent: '1 2',
  time: 0.1,
  due: 0.2,
  predicted: NaN,
  registered: -1,
  begin: 3,
  end: 4,
  outdated: NaN,
};

function journal() {
  const folder = newFolder();
  const entries = [];
  const reader = new JournalReader(folder, {
    event: (...args) => entries.push(args),
    notice: (notice) => entries.push(notice),
  });
  const read = () => {
    while (reader.poll());
    return entries.splice(0);
  };
  return { folder, writer: new JournalWriter(folder), read };
}

describe('the journal', () => {
  it('carries any values unchanged', () => {
    const { writer, read } = journal();
    const scalar = fc.oneof(
      fc.double(),
      fc.boolean(),
      fc.bigInt(),
      fc.string({ unit: 'grapheme' }),
      fc.uint8Array().map((bytes) => Buffer.from(bytes)),
    );
    fc.assert(
      fc.property(fc.array(fc.oneof(scalar, fc.array(scalar))), (values) => {
        writer.event(record, values);
        writer.notice({ kind: 'warning', message: 'ü' });
        writer.flush();
        assert.deepEqual(read(), [[record, values], { kind: 'warning', message: 'ü' }]);
      }),
    );
  });

  it('carries whole rows of numbers in their order, also to a listener that takes them one by one', () => {
    const folder = newFolder();
    const writer = new JournalWriter(folder);
    writer.row(0, [1]);
    writer.rows(Float64Array.of(9, 9, 0.5, -0, 1, NaN).subarray(2), 2);
    writer.row(1.5, [2]);
    writer.flush();
    for (const takesBlocks of [false, true]) {
      const seen = [];
      const rows = (cells, width) => seen.push(...rowsOf(cells, width));
      const reader = new JournalReader(folder, {
        notice() {},
        row: (row) => seen.push(row),
        rows: takesBlocks ? rows : undefined,
      });
      while (reader.poll());
      reader.close();
      assert.deepEqual(seen, [
        [0, 1],
        [0.5, -0],
        [1, NaN],
        [1.5, 2],
      ]);
    }
  });

  it('loses nothing from one page to the next, and removes the pages that are read', () => {
    const { folder, writer, read } = journal();
    const text = 'x'.repeat(700_001);
    for (let id = 0; id < 30; id++) {
      writer.event({ ...record, id }, [text]);
      writer.flush();
    }
    assert.deepEqual(
      read().map(([{ id }, [value]]) => value === text && id),
      [...Array(30).keys()],
    );
    assert.deepEqual(readdirSync(folder), ['journal-2']);
  });
});
