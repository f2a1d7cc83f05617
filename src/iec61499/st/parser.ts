import { EmbeddedActionsParser, EOF, tokenLabel, tokenMatcher, type IToken } from 'chevrotain';
import { Fault } from './fault';
import {
  spanOf,
  type ArgumentSyntax,
  type DeclarationSyntax,
  type ExpressionSyntax,
  type FileSyntax,
  type RangeSyntax,
  type StatementSyntax,
  type TypeSyntax,
  type UnitSyntax,
  type Word,
} from './syntax';
import * as tokens from './tokens';

const { word, sign, Name, Literal } = tokens;

const wordOf = ({ image, startOffset }: IToken): Word => ({
  text: image,
  start: startOffset,
  end: startOffset + image.length,
});

/** From the loosest to the tightest. */
const levels = [['OR'], ['XOR'], ['AND'], ['=', '<>'], ['<', '>', '<=', '>='], ['+', '-'], ['*', '/', 'MOD'], ['**']];
const levelOf = (operator: string): number => levels.findIndex((level) => level.includes(operator));

/** Joins a row of operands by the precedence of the operators between them, and from the left. */
function joined(operands: ExpressionSyntax[], operators: string[]): ExpressionSyntax {
  let next = 0;
  const join = (least: number): ExpressionSyntax => {
    let left = operands[next]!;
    while (next < operators.length && levelOf(operators[next]!) >= least) {
      const operator = operators[next++]!;
      const right = join(levelOf(operator) + 1);
      left = { kind: 'operation', operator, operands: [left, right], ...spanOf(left, right) };
    }
    return left;
  };
  return join(0);
}

const found = (token: IToken | undefined): string =>
  !token || token.tokenType === EOF ? 'the text ends' : `there is '${token.image.slice(0, 40)}'`;

class Parser extends EmbeddedActionsParser {
  constructor() {
    const wanted = ({ actual, customUserDescription = 'more' }: { actual: IToken[]; customUserDescription?: string }) =>
      `Expected ${customUserDescription}, but ${found(actual[0])}.`;
    super(tokens.vocabulary, {
      maxLookahead: 3,
      skipValidations: true,
      errorMessageProvider: {
        buildMismatchTokenMessage: ({ expected, actual }) => `Expected ${tokenLabel(expected)}, but ${found(actual)}.`,
        buildNotAllInputParsedMessage: ({ firstRedundant }) => `'${firstRedundant.image}' does not belong here.`,
        buildNoViableAltMessage: wanted,
        buildEarlyExitMessage: wanted,
      },
    });
    this.performSelfAnalysis();
  }

  /** From `start` to the last token that was read. */
  private since({ start }: { start: number }): { start: number; end: number } {
    return { start, end: this.ACTION(() => wordOf(this.LA(0)).end) };
  }

  readonly expression = this.RULE('expression', (): ExpressionSyntax => {
    const operands = [this.SUBRULE(this.unary)];
    const operators: string[] = [];
    this.MANY(() => {
      operators.push(this.CONSUME(tokens.Operator).image.toUpperCase().replace('&', 'AND'));
      operands.push(this.SUBRULE2(this.unary));
    });
    return this.ACTION(() => joined(operands, operators));
  });

  private readonly unary = this.RULE('unary', (): ExpressionSyntax =>
    this.OR({
      DEF: [{ ALT: () => this.SUBRULE(this.signed) }, { ALT: () => this.SUBRULE(this.selection) }],
      ERR_MSG: 'a value',
      MAX_LOOKAHEAD: 1,
    }),
  );

  private readonly signed = this.RULE('signed', (): ExpressionSyntax => {
    const first = this.OR([sign['-'], sign['+'], word.NOT].map((type) => ({ ALT: () => wordOf(this.CONSUME(type)) })));
    const operands = [this.SUBRULE(this.unary)];
    return this.ACTION(() => ({
      kind: 'operation',
      operator: first.text.toUpperCase(),
      operands,
      ...this.since(first),
    }));
  });

  private readonly selection = this.RULE('selection', (): ExpressionSyntax => {
    let of = this.SUBRULE(this.primary);
    this.MANY(() => {
      of = this.OR<ExpressionSyntax>([
        { ALT: () => this.SUBRULE(this.afterDot, { ARGS: [of] }) },
        { ALT: () => this.SUBRULE(this.indices, { ARGS: [of] }) },
        { ALT: () => ({ kind: 'call', callee: of, arguments: this.SUBRULE(this.argumentList), ...this.since(of) }) },
      ]);
    });
    return of;
  });

  private readonly afterDot = this.RULE('afterDot', (of: ExpressionSyntax): ExpressionSyntax => {
    this.CONSUME(sign['.']);
    const span = (): { start: number; end: number } => this.ACTION(() => this.since(of));
    const part = (): ExpressionSyntax => {
      const size = this.OPTION(() => this.CONSUME(tokens.Part).image.slice(1).toUpperCase()) ?? 'X';
      const index = this.OR2<ExpressionSyntax>([
        { ALT: () => ({ kind: 'literal', ...wordOf(this.CONSUME(tokens.Integer)) }) },
        { ALT: () => this.SUBRULE(this.bracketed) },
      ]);
      return { kind: 'part', of, size, index, ...span() };
    };
    return this.OR<ExpressionSyntax>({
      DEF: [{ ALT: () => ({ kind: 'member', of, name: wordOf(this.CONSUME(Name)), ...span() }) }, { ALT: part }],
      ERR_MSG: 'a name or the number of a bit',
    });
  });

  private readonly indices = this.RULE('indices', (array: ExpressionSyntax): ExpressionSyntax => {
    const indices: ExpressionSyntax[] = [];
    this.CONSUME(sign['[']);
    this.AT_LEAST_ONE_SEP({
      SEP: sign[','],
      DEF: () => indices.push(this.SUBRULE(this.expression)),
      ERR_MSG: 'an index',
    });
    this.CONSUME(sign[']']);
    return this.ACTION(() =>
      indices.reduce((of, index) => ({ kind: 'index', of, index, ...this.since(array) }), array),
    );
  });

  private readonly argumentList = this.RULE('argumentList', (): ArgumentSyntax[] => {
    const list: ArgumentSyntax[] = [];
    this.CONSUME(sign['(']);
    this.MANY_SEP({ SEP: sign[','], DEF: () => list.push(this.SUBRULE(this.argument)) });
    this.CONSUME(sign[')']);
    return list;
  });

  private readonly argument = this.RULE('argument', (): ArgumentSyntax => {
    const input = (): ArgumentSyntax => {
      const name = wordOf(this.CONSUME(Name));
      this.CONSUME(sign[':=']);
      return { name, value: this.SUBRULE(this.expression) };
    };
    const output = (): ArgumentSyntax => {
      const negation = this.OPTION(() => this.CONSUME(word.NOT));
      const name = wordOf(this.CONSUME2(Name));
      this.CONSUME(sign['=>']);
      return { name, output: negation ? 'negated' : 'plain', value: this.SUBRULE2(this.expression) };
    };
    return this.OR([{ ALT: input }, { ALT: output }, { ALT: () => ({ value: this.SUBRULE3(this.expression) }) }]);
  });

  private readonly primary = this.RULE('primary', (): ExpressionSyntax =>
    this.OR<ExpressionSyntax>({
      DEF: [
        { ALT: () => ({ kind: 'literal', ...wordOf(this.CONSUME(Literal)) }) },
        { ALT: () => ({ kind: 'name', ...wordOf(this.CONSUME(Name)) }) },
        { ALT: () => ({ kind: 'name', ...wordOf(this.CONSUME(tokens.OperatorWord)) }) },
        { ALT: () => this.SUBRULE(this.prefixed) },
        { ALT: () => this.SUBRULE(this.structure) },
        { ALT: () => this.SUBRULE(this.bracketed) },
        { ALT: () => this.SUBRULE(this.array) },
      ],
      ERR_MSG: 'a value',
    }),
  );

  private readonly bracketed = this.RULE('bracketed', (): ExpressionSyntax => {
    const open = wordOf(this.CONSUME(sign['(']));
    const inner = this.SUBRULE(this.expression);
    this.CONSUME(sign[')']);
    return { ...inner, ...this.since(open) };
  });

  private readonly prefixed = this.RULE('prefixed', (): ExpressionSyntax => {
    const first = wordOf(this.CONSUME(tokens.TypePrefix));
    const prefix = first.text.slice(0, -1);
    const literal = (): ExpressionSyntax => {
      const signText = this.OPTION(() => this.CONSUME(tokens.Operator).image) ?? '';
      const body = this.OR2([Literal, Name].map((type) => ({ ALT: () => this.CONSUME(type).image })));
      return this.ACTION(() => ({ kind: 'literal', prefix, text: signText + body, ...this.since(first) }));
    };
    return this.OR<ExpressionSyntax>({
      DEF: [{ ALT: literal }, { ALT: () => ({ ...this.SUBRULE(this.structure), prefix, ...this.since(first) }) }],
      ERR_MSG: 'a value of that type',
    });
  });

  private readonly structure = this.RULE('structure', (): ExpressionSyntax & { kind: 'structure' } => {
    const open = wordOf(this.CONSUME(sign['(']));
    const members: { name: Word; value: ExpressionSyntax }[] = [];
    this.AT_LEAST_ONE_SEP({
      SEP: sign[','],
      DEF: () => {
        const name = wordOf(this.CONSUME(Name));
        this.CONSUME(sign[':=']);
        members.push({ name, value: this.SUBRULE(this.expression) });
      },
    });
    this.CONSUME(sign[')']);
    return { kind: 'structure', members, ...this.since(open) };
  });

  /** `3(0)` has been read as a call of 3. */
  private readonly array = this.RULE('array', (): ExpressionSyntax => {
    const open = wordOf(this.CONSUME(sign['[']));
    const items: ExpressionSyntax[] = [];
    this.MANY_SEP({ SEP: sign[','], DEF: () => items.push(this.SUBRULE(this.expression)) });
    this.CONSUME(sign[']']);
    const repeated = (item: ExpressionSyntax): ExpressionSyntax =>
      item.kind === 'call' && item.callee.kind === 'literal'
        ? {
            kind: 'repetition',
            count: item.callee,
            items: item.arguments.map(({ value }) => value),
            ...spanOf(item, item),
          }
        : item;
    return this.ACTION(() => ({ kind: 'array', items: items.map(repeated), ...this.since(open) }));
  });

  private readonly range = this.RULE('range', (): RangeSyntax => {
    const low = this.SUBRULE(this.expression);
    const high = this.OPTION(() => (this.CONSUME(sign['..']), this.SUBRULE2(this.expression)));
    return { low, high };
  });

  /** A label of CASE starts like a statement, but comes to a colon first. */
  private isAtLabel(): boolean {
    const inLabel = [Name, Literal, tokens.TypePrefix, tokens.Operator, sign['..'], sign[','], sign['.']];
    let ahead = 1;
    while (inLabel.some((type) => tokenMatcher(this.LA(ahead), type))) ahead++;
    return tokenMatcher(this.LA(ahead), sign[':']);
  }

  private readonly statements = this.RULE('statements', (isInCase?: boolean): StatementSyntax[] => {
    const list: StatementSyntax[] = [];
    const rules = [this.simpleStatement, this.jump, this.ifStatement, this.caseStatement];
    this.MANY({
      GATE: () => !isInCase || !this.isAtLabel(),
      DEF: () =>
        this.OR<unknown>([
          { ALT: () => this.CONSUME(sign[';']) },
          ...[...rules, this.forStatement, this.whileStatement, this.repeatStatement].map((rule) => ({
            ALT: () => list.push(this.SUBRULE(rule)),
          })),
        ]),
    });
    return list;
  });

  private readonly simpleStatement = this.RULE('simpleStatement', (): StatementSyntax => {
    const target = this.SUBRULE(this.selection);
    const value = this.OPTION(() => (this.CONSUME(sign[':=']), this.SUBRULE(this.expression)));
    const span = this.since(target);
    this.ACTION(() => {
      if (!value && tokenMatcher(this.LA(1), sign['=']))
        throw new Fault("An assignment is written with ':='.", wordOf(this.LA(1)));
      if (!tokenMatcher(this.LA(1), sign[';']))
        throw new Fault(`Expected ';' after this, but ${found(this.LA(1))}.`, wordOf(this.LA(0)));
    });
    this.CONSUME(sign[';']);
    return value ? { kind: 'assign', target, value, ...span } : { kind: 'evaluate', value: target, ...span };
  });

  private readonly jump = this.RULE('jump', (): StatementSyntax => {
    const { text, ...span } = wordOf(this.CONSUME(tokens.Jump));
    return { kind: 'jump', word: text.toUpperCase(), ...span };
  });

  private readonly branch = this.RULE('branch', () => {
    const condition = this.SUBRULE(this.expression);
    this.CONSUME(word.THEN);
    return { condition, body: this.SUBRULE(this.statements) };
  });

  private readonly otherwise = this.RULE(
    'otherwise',
    (): StatementSyntax[] => this.OPTION(() => (this.CONSUME(word.ELSE), this.SUBRULE(this.statements))) ?? [],
  );

  private readonly ifStatement = this.RULE('ifStatement', (): StatementSyntax => {
    const first = wordOf(this.CONSUME(word.IF));
    const branches = [this.SUBRULE(this.branch)];
    this.MANY(() => (this.CONSUME(word.ELSIF), branches.push(this.SUBRULE2(this.branch))));
    const otherwise = this.SUBRULE(this.otherwise);
    this.CONSUME(word.END_IF);
    return { kind: 'if', branches, otherwise, ...spanOf(first, first) };
  });

  private readonly caseStatement = this.RULE('caseStatement', (): StatementSyntax => {
    const first = wordOf(this.CONSUME(word.CASE));
    const selector = this.SUBRULE(this.expression);
    this.CONSUME(word.OF);
    const branches: { labels: RangeSyntax[]; body: StatementSyntax[] }[] = [];
    this.MANY(() => {
      const labels: RangeSyntax[] = [];
      this.AT_LEAST_ONE_SEP({ SEP: sign[','], DEF: () => labels.push(this.SUBRULE(this.range)) });
      this.CONSUME(sign[':']);
      branches.push({ labels, body: this.SUBRULE(this.statements, { ARGS: [true] }) });
    });
    const otherwise = this.SUBRULE(this.otherwise);
    this.CONSUME(word.END_CASE);
    return { kind: 'case', selector, branches, otherwise, ...spanOf(first, first) };
  });

  private readonly forStatement = this.RULE('forStatement', (): StatementSyntax => {
    const first = wordOf(this.CONSUME(word.FOR));
    const counter = this.SUBRULE(this.selection);
    this.CONSUME(sign[':=']);
    const from = this.SUBRULE(this.expression);
    this.CONSUME(word.TO);
    const to = this.SUBRULE2(this.expression);
    const by = this.OPTION(() => (this.CONSUME(word.BY), this.SUBRULE3(this.expression)));
    this.CONSUME(word.DO);
    const body = this.SUBRULE(this.statements);
    this.CONSUME(word.END_FOR);
    return { kind: 'for', counter, from, to, by, body, ...spanOf(first, first) };
  });

  private readonly whileStatement = this.RULE('whileStatement', (): StatementSyntax => {
    const first = wordOf(this.CONSUME(word.WHILE));
    const condition = this.SUBRULE(this.expression);
    this.CONSUME(word.DO);
    const body = this.SUBRULE(this.statements);
    this.CONSUME(word.END_WHILE);
    return { kind: 'while', condition, body, ...spanOf(first, first) };
  });

  private readonly repeatStatement = this.RULE('repeatStatement', (): StatementSyntax => {
    const first = wordOf(this.CONSUME(word.REPEAT));
    const body = this.SUBRULE(this.statements);
    this.CONSUME(word.UNTIL);
    const condition = this.SUBRULE(this.expression);
    this.OPTION(() => this.CONSUME(sign[';']));
    this.CONSUME(word.END_REPEAT);
    return { kind: 'repeat', condition, body, ...spanOf(first, first) };
  });

  readonly type = this.RULE('type', (): TypeSyntax => {
    const dimensions: TypeSyntax['dimensions'] = [];
    const dimension = (): RangeSyntax | undefined =>
      this.OR([{ ALT: () => void this.CONSUME(sign['*']) }, { ALT: () => this.SUBRULE(this.range) }]);
    this.MANY(() => {
      this.CONSUME(word.ARRAY);
      this.CONSUME(sign['[']);
      this.AT_LEAST_ONE_SEP({ SEP: sign[','], DEF: () => dimensions.push(dimension()), ERR_MSG: 'a range' });
      this.CONSUME(sign[']']);
      this.CONSUME(word.OF);
    });
    const name = wordOf(this.CONSUME(Name));
    const length = this.OPTION(() => {
      this.CONSUME2(sign['[']);
      const value = this.SUBRULE(this.expression);
      this.CONSUME2(sign[']']);
      return value;
    });
    return { dimensions, name, length };
  });

  private readonly section = this.RULE('section', (into: DeclarationSyntax[]): void => {
    const section = this.CONSUME(tokens.Section).image.toUpperCase();
    const isConstant = this.OPTION(() => this.CONSUME(word.CONSTANT)) !== undefined;
    this.MANY(() => {
      const names: Word[] = [];
      this.AT_LEAST_ONE_SEP({ SEP: sign[','], DEF: () => names.push(wordOf(this.CONSUME(Name))) });
      this.CONSUME(sign[':']);
      const type = this.SUBRULE(this.type);
      const initial = this.OPTION2(() => (this.CONSUME(sign[':=']), this.SUBRULE(this.expression)));
      this.CONSUME(sign[';']);
      this.ACTION(() => into.push(...names.map((name) => ({ section, isConstant, name, type, initial }))));
    });
    this.CONSUME(word.END_VAR);
    this.OPTION3(() => this.CONSUME2(sign[';']));
  });

  private readonly unitBody = this.RULE('unitBody', (): UnitSyntax => {
    const declarations: DeclarationSyntax[] = [];
    this.MANY(() => this.SUBRULE(this.section, { ARGS: [declarations] }));
    return { declarations, body: this.SUBRULE(this.statements) };
  });

  readonly file = this.RULE('file', (): FileSyntax => {
    const [imports, units]: [string[], UnitSyntax[]] = [[], []];
    this.OPTION(() => [word.PACKAGE, Name, sign[';']].map((type) => this.CONSUME(type)));
    this.MANY(() => {
      this.CONSUME(word.IMPORT);
      const name = this.CONSUME2(Name).image;
      const all = this.OPTION2(() => [this.CONSUME(sign[':']), this.CONSUME2(sign[':']), this.CONSUME(sign['*'])]);
      this.CONSUME2(sign[';']);
      imports.push(all ? `${name}::*` : name);
    });
    this.MANY2(() => {
      this.CONSUME(tokens.Unit);
      const name = wordOf(this.CONSUME3(Name));
      const result = this.OPTION3(() => (this.CONSUME3(sign[':']), this.SUBRULE(this.type)));
      units.push({ ...this.SUBRULE(this.unitBody), name, result });
      this.CONSUME(tokens.UnitEnd);
      this.OPTION4(() => this.CONSUME3(sign[';']));
    });
    this.OPTION5({ GATE: () => units.length === 0, DEF: () => units.push(this.SUBRULE2(this.unitBody)) });
    return { imports, units: units.length > 0 ? units : [{ declarations: [], body: [] }] };
  });
}

let shared: Parser | undefined;

function parse<T>(text: string, rule: (parser: Parser) => T): T {
  const { tokens: input, errors } = tokens.lexer.tokenize(text);
  if (errors[0]) {
    const { offset } = errors[0];
    const character = String.fromCodePoint(text.codePointAt(offset)!);
    const message = `'"`.includes(character) ? 'This string has no end.' : `'${character}' has no meaning here.`;
    throw new Fault(message, { start: offset, end: offset + 1 });
  }
  const parser = (shared ??= new Parser());
  parser.input = input;
  const result = rule(parser);
  const [error] = parser.errors;
  if (!error) return result;
  const token = error.token.tokenType === EOF ? input.at(-1) : error.token;
  throw new Fault(error.message, token && wordOf(token));
}

/** Each throws a `Fault` at the first error. */
export const parseFile = (text: string): FileSyntax => parse(text, (parser) => parser.file());
export const parseExpression = (text: string): ExpressionSyntax => parse(text, (parser) => parser.expression());
export const parseType = (text: string): TypeSyntax => parse(text, (parser) => parser.type());
