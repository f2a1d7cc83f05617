import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { loadWASM, OnigScanner, OnigString } from 'vscode-oniguruma';
import { INITIAL, Registry } from 'vscode-textmate';
import manifest from '../../package.json';
import { readJson } from '../support/files';

const registry = new Registry({
  onigLib: loadWASM(readFileSync('node_modules/vscode-oniguruma/release/onig.wasm')).then(() => ({
    createOnigScanner: (patterns) => new OnigScanner(patterns),
    createOnigString: (text) => new OnigString(text),
  })),
  async loadGrammar(scope) {
    const path = manifest.contributes.grammars.find(({ scopeName }) => scopeName === scope)?.path;
    return path ? readJson(path) : { scopeName: scope, patterns: [] };
  },
});

/** Each coloured token as `text kind`. */
async function tokens(scope, text) {
  const grammar = await registry.loadGrammar(scope);
  let state = INITIAL;
  return text.split('\n').flatMap((line) => {
    const result = grammar.tokenizeLine(line, state);
    state = result.ruleStack;
    return result.tokens.flatMap(({ startIndex, endIndex, scopes }) => {
      const kind = scopes.at(-1).split('.')[0];
      return /keyword|comment|constant|storage|entity|string/.test(kind)
        ? `${line.slice(startIndex, endIndex)} ${kind}`
        : [];
    });
  });
}

describe('the grammars', () => {
  it('colour Structured Text in any case', async () => {
    assert.deepEqual(
      await tokens('source.structured-text', "if ift then x := T#1s_5ms + LIMIT(16#FF, 'a$'b'); // if\nInt"),
      [
        ...[
          'if keyword',
          'then keyword',
          ':= keyword',
          'T#1s_5ms constant',
          '+ keyword',
          'LIMIT entity',
          '16#FF constant',
        ],
        ...["'a$'b' string", '// if comment', 'Int storage'],
      ],
    );
  });

  it('colour it inside a block type, in both forms, and not after its end', async () => {
    for (const xml of ['<ST><![CDATA[RETURN; // c]]></ST> IF', '<ST Text="RETURN; // c"/> IF']) {
      const found = await tokens('text.xml.iec61499', xml);
      assert.deepEqual(
        found.filter((token) => /keyword|comment/.test(token)),
        ['RETURN keyword', '// c comment'],
      );
    }
  });

  it("colour a boot file's resource", async () => {
    assert.deepEqual(await tokens('text.forte-boot', 'EMB_RES;<Request ID="1;"/>'), ['EMB_RES entity']);
  });
});
