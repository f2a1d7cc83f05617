import assert from 'node:assert/strict';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { cellText, csvRow } from '../../src/base/csv/csv';
import { CsvBytes } from '../../src/base/csv/csv-bytes';
import { decodeText } from '../../src/base/text/text';
import { parseXml } from '../../src/base/xml/xml';
import { element, writeXml } from '../../src/base/xml/xml-writer';

const xml = (text, encoding = 'utf8') => parseXml(Buffer.from(text, encoding), 'a.xml');

describe('text', () => {
  it('reads the same in UTF-8 and UTF-16, with or without a mark, and with any line ends', () => {
    for (const mark of ['', '\ufeff']) {
      const text = `${mark}{ü€\r\n😀\r}`;
      for (const bytes of [Buffer.from(text), Buffer.from(text, 'utf16le'), Buffer.from(text, 'utf16le').swap16()]) {
        assert.equal(decodeText(bytes, 'a'), '{ü€\n😀\n}');
      }
    }
  });

  it('does not guess a code page, and says where the text is not UTF-8', () => {
    assert.throws(
      () => decodeText(Buffer.from('a\nbü', 'latin1'), 'a'),
      (error) => /Save the file as UTF-8/.test(error.message) && error.place.range.start.line === 2,
    );
  });
});

describe('XML', () => {
  it('is read in the encoding that it declares, unless it is plainly UTF-8', () => {
    for (const encoding of ['latin1', 'utf8']) {
      assert.equal(
        xml('<?xml version="1.0" encoding="ISO-8859-1"?><a unit="°C"/>', encoding).root.attributes.unit,
        '°C',
      );
    }
    assert.equal(
      xml('<?xml version="1.0" encoding="windows-1252"?><a unit="\x80"/>', 'latin1').root.attributes.unit,
      '€',
    );
  });

  it('knows the line and column of each element', () => {
    const document = xml('\n<?xml version="1.0"?>\r\n<a>\r\n  <!-- x --><b/></a>');
    assert.deepEqual(document.placeOf(document.root.children[0]).range.start, { line: 4, column: 13 });
  });

  it('is refused with its place where it is broken or cut short', () => {
    assert.throws(
      () => xml('<a>\n<b></c></a>'),
      (error) => error.place.range.start.line === 2,
    );
    assert.throws(() => xml('<a><b><c/>'), /ends before its elements do/);
  });

  it("never expands a document's own entities", () => {
    assert.equal(xml('<!DOCTYPE a [<!ENTITY x "boom">]><a b="&x;&amp;lt;&#x41;"/>').root.attributes.b, '&x;&lt;A');
  });

  it('may be 200 levels deep, and no deeper', () => {
    const nested = (depth) => xml('<a>'.repeat(depth) + '</a>'.repeat(depth));
    assert.equal(nested(200).root.name, 'a');
    assert.throws(() => nested(201), /limit of 200 levels/);
  });

  it('keeps any text as text when it is written', () => {
    fc.assert(
      fc.property(fc.string({ unit: fc.constantFrom(...'<>&"\'\n\t ]a;#ü😀') }), (text) => {
        const { root } = xml(writeXml(element('a', { text })));
        assert.deepEqual([root.attributes.text, root.children], [text, []]);
      }),
    );
  });
});

describe('CSV', () => {
  it('is the same whether rows are written together or one by one', () => {
    const csv = new CsvBytes();
    const long = fc.string({ unit: 'grapheme' }).map((text) => text.repeat(9000));
    const cell = fc.oneof(fc.double(), fc.boolean(), fc.string({ unit: 'grapheme' }), fc.array(fc.double()), long);
    fc.assert(
      fc.property(fc.array(fc.array(cell, { minLength: 1, maxLength: 3 }), { maxLength: 3 }), (rows) => {
        for (const row of rows) csv.addRow(row);
        assert.equal(csv.take().toString(), rows.map(csvRow).join(''));
      }),
    );
  });

  it('is the same for a block of numbers, however long', () => {
    const csv = new CsvBytes();
    fc.assert(
      fc.property(fc.array(fc.double(), { minLength: 1 }), fc.constantFrom(1, 2, 1500), (row, count) => {
        csv.addRows(Float64Array.from(Array(count).fill(row).flat()), row.length);
        assert.equal(csv.take().toString(), csvRow(row).repeat(count));
      }),
      { numRuns: 40 },
    );
  });

  it('round-trips numbers and texts, and starts no text as a formula', () => {
    fc.assert(
      fc.property(fc.double(), fc.string({ unit: fc.constantFrom(...'=+-@\'",;\n\ta ') }), (number, text) => {
        const [[first, second]] = parse(csvRow([number, text]));
        assert.deepEqual([Number(first), cellText(second)], [number, text]);
        assert.doesNotMatch(second, /^[=+\-@\t]/);
      }),
    );
  });
});
