import assert from 'node:assert/strict';
import { inWords } from '../../src/base/text/words';

describe('a list in words', () => {
  it('reads as the English of Intl does', () => {
    for (const items of ['', 'a', 'ab', 'abc', 'abcd']) {
      assert.equal(inWords(items), new Intl.ListFormat('en').format(items));
      assert.equal(inWords(items, 'or'), new Intl.ListFormat('en', { type: 'disjunction' }).format(items));
    }
  });
});
