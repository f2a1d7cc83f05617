import { basename } from 'node:path';
import { applyEdits, modify } from 'jsonc-parser';
import {
  CodeActionKind,
  DiagnosticSeverity,
  type CodeAction,
  type Diagnostic as Problem,
  type Range,
  type TextEdit,
} from 'vscode-languageserver/node';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import type { Diagnostic, Fix, Place } from '../base/diagnostic';
import { suggestedIn } from '../base/nearest';
import { milliseconds } from '../timing/summary-text';
import type { Examination } from './examiner';
import { isBefore, locationOf, rangeOf } from './places';
import { generateCommand, type ServerOptions } from './protocol';

/** The last run's breach of the budget that the mapping has now. */
function budgetBreach({ run, checked, document }: Examination): Diagnostic | undefined {
  const [p99, budget] = [run?.summary.delay.end.p99, checked?.component.budget.delay];
  if (!p99 || budget === undefined || p99 <= budget) return undefined;
  const cause = run!.findings.find(({ fix }) => fix)?.title;
  const message = `The run of ${run!.started} exceeded this budget: p99 was ${milliseconds(p99)} ms.${cause ? ` ${cause}.` : ''}`;
  return { ...document!.place(['budget', 'delay']), severity: 'warning', message };
}

function problemAt(place: Place, { severity, message }: Diagnostic, other?: Place): Problem {
  const location = locationOf(other);
  const { start, end } = rangeOf(place);
  return {
    // A whole list that is underlined would hide the findings within it.
    range: { start, end: end.line > start.line ? { ...start, character: start.character + 1 } : end },
    severity: severity === 'error' ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
    source: 'fmublock',
    message,
    relatedInformation: location && [{ location, message: `In ${basename(other!.file!)}` }],
  };
}

/** A mapping's findings, each with its file. A mismatch shows on both its sides, and every error in the mapping too. */
export function problemsOf(examination: Examination, { reportCommand }: ServerOptions): [file: string, Problem][] {
  const { file, document, diagnostics, run } = examination;
  const problems = diagnostics.flatMap((diagnostic): [string, Problem][] => {
    const { related, file: own = file, severity, message } = diagnostic;
    const isOwn = own === file;
    const is4diac = !isOwn && diagnostic.range !== undefined && !/\.(xml|fmu)$/i.test(own);
    const here: [string, Problem][] = isOwn || is4diac ? [[own, problemAt(diagnostic, diagnostic, related)]] : [];
    if (related?.file !== undefined) return [...here, [related.file, problemAt(related, diagnostic, diagnostic)]];
    if (isOwn || (is4diac && severity === 'warning')) return here;
    const key = document?.place([/\.(sys|fboot)$/i.test(own) ? 'system' : 'model']) ?? {};
    return [
      ...here,
      [file, problemAt(key, { severity, message: `${basename(own)}: ${message}` }, is4diac ? diagnostic : undefined)],
    ];
  });
  const breach = budgetBreach(examination);
  if (!breach) return problems;
  const href = reportCommand && `command:${reportCommand}?${encodeURIComponent(JSON.stringify([run!.folder]))}`;
  return [
    ...problems,
    [file, { ...problemAt(breach, breach), ...(href && { code: 'delay report', codeDescription: { href } }) }],
  ];
}

/** The least change of the text that gives a key its value. */
function editFor({ path, value }: Fix, text: TextDocument): TextEdit {
  const before = text.getText();
  const after = applyEdits(before, modify(before, path, value, {}));
  let [start, rest] = [0, 0];
  while (start < before.length && before[start] === after[start]) start++;
  while (rest < Math.min(before.length, after.length) - start && before.at(-1 - rest) === after.at(-1 - rest)) rest++;
  return {
    range: { start: text.positionAt(start), end: text.positionAt(before.length - rest) },
    newText: after.slice(start, after.length - rest),
  };
}

export function quickFixes(
  examination: Examination,
  text: TextDocument,
  range: Range,
  options: ServerOptions,
): CodeAction[] {
  const { file, diagnostics, run, checked } = examination;
  const { uri } = text;
  const touches = (place: Place): boolean => {
    const { start, end } = rangeOf(place);
    return place.file === file && !isBefore(end, range.start) && !isBefore(range.end, start);
  };
  const action = (diagnostic: Diagnostic, title: string, rest: Partial<CodeAction>): CodeAction => ({
    title,
    kind: CodeActionKind.QuickFix,
    diagnostics: [problemAt(diagnostic, diagnostic, diagnostic.related)],
    ...rest,
  });
  const edit = (change: TextEdit): Partial<CodeAction> => ({
    isPreferred: true,
    edit: { changes: { [uri]: [change] } },
  });

  const actions = diagnostics.filter(touches).flatMap((diagnostic) => {
    const { fix, message } = diagnostic;
    const name = suggestedIn(message);
    const title = 'Generate the wrapper again';
    if (fix === 'generate')
      return action(diagnostic, title, { command: { title, command: generateCommand, arguments: [uri] } });
    if (fix) return action(diagnostic, fix.title, edit(editFor(fix, text)));
    return name === undefined
      ? []
      : action(diagnostic, `Change to '${name}'`, edit({ range: rangeOf(diagnostic), newText: JSON.stringify(name) }));
  });
  const breach = budgetBreach(examination);
  if (breach && touches(breach)) {
    for (const { fix } of run!.findings) {
      // The horizon or the period needs its mode beside it.
      const isSettable =
        fix && (fix.path[0] !== 'sync' || checked!.mapping.sync?.mode === run!.summary.setup?.sync.mode);
      if (isSettable) actions.push(action(breach, fix.title, edit(editFor(fix, text))));
    }
    const title = 'Open the delay report';
    if (options.reportCommand)
      actions.push(
        action(breach, title, { command: { title, command: options.reportCommand, arguments: [run!.folder] } }),
      );
  }
  return [...new Map(actions.map((it) => [it.title, it])).values()];
}
