import * as vscode from 'vscode';
import { test, type CaseName, type TestRequest } from '../../api/jobs/test';
import { errorsIn, formatDiagnostic, type Diagnostic } from '../../base/diagnostic';
import { diagnosticsOf } from '../../base/failure';
import { printable } from '../../base/text/printable';
import type { FileCoverage } from '../../testing/results/coverage';
import { caseTitle } from '../../testing/file/sweep';
import { closingText, testText } from '../../testing/results/report-text';
import type { TestReport, TestResult } from '../../testing/results/test-result';
import { commands } from '../names';
import { failureText } from '../notifications';
import type { TestTree } from './test-tree';

/** Of a sweep's cases without an item of their own, so many are explained at the test. */
const maxExplained = 10;

function messageAt(file: string, line: number, text: string, [folder]: readonly string[] = []): vscode.TestMessage {
  const markdown = new vscode.MarkdownString().appendText(text);
  if (folder !== undefined) {
    const argument = encodeURIComponent(JSON.stringify([folder])).replace(
      /[()]/g,
      (it) => `%${it.charCodeAt(0).toString(16)}`,
    );
    markdown.appendMarkdown(`\n\n[Show the run](command:${commands.showReport}?${argument})`);
    markdown.isTrusted = { enabledCommands: [commands.showReport] };
  }
  const message = new vscode.TestMessage(markdown);
  message.location = new vscode.Location(vscode.Uri.file(file), new vscode.Position(line - 1, 0));
  return message;
}

function messagesOf({ file, line, name, sweep, failures, error, runs }: TestResult): vscode.TestMessage[] {
  const which = caseTitle({ name, sweep }).slice(name.length);
  const all = error === null ? failures : [...failures, { line, message: error }];
  return all.map((it) => messageAt(file, it.line, it.message + which, runs));
}

/** A file's tests get new items whenever it is read again, so items are told by their ids. */
const pathOf = (item: vscode.TestItem): string[] => [...(item.parent ? pathOf(item.parent) : []), item.id];

const isWithin = (path: readonly string[], among: readonly vscode.TestItem[]): boolean =>
  among.some((item) => pathOf(item).every((id, depth) => id === path[depth]));

const rootOf = (item: vscode.TestItem): vscode.TestItem => (item.parent ? rootOf(item.parent) : item);

/** One run of the Test Explorer. */
export class ExplorerRun {
  constructor(
    private readonly tree: TestTree,
    private readonly run: vscode.TestRun,
    private readonly include: readonly vscode.TestItem[],
    private readonly exclude: readonly vscode.TestItem[],
  ) {}

  get files(): vscode.TestItem[] {
    return [...new Set(this.include.map(rootOf))].filter((file) => !this.exclude.includes(file));
  }

  /** A file that has errors does not keep the others from running. */
  async perform(request: TestRequest, files = this.files): Promise<FileCoverage[]> {
    if (files.length === 0) return [];
    const began = performance.now();
    try {
      const { report, covered } = await this.runFiles(files, request);
      this.print(closingText(report, (performance.now() - began) / 1000));
      return covered;
    } catch (error) {
      const errors = errorsIn(diagnosticsOf(error));
      const faulty = files.filter(({ id }) => errors.some(({ file }) => file === id));
      if (faulty.length === 0) this.refuse(files, error);
      for (const file of faulty) this.reject(file, errors);
      return faulty.length === 0
        ? []
        : this.perform(
            request,
            files.filter((file) => !faulty.includes(file)),
          );
    }
  }

  /** Marks these files as not run, for a cause that lies in none of them. */
  refuse(files: readonly vscode.TestItem[], error: unknown): void {
    this.print(failureText(error));
    for (const file of files) this.run.errored(file, new vscode.TestMessage(failureText(error)));
  }

  private runFiles(
    files: readonly vscode.TestItem[],
    request: TestRequest,
  ): Promise<{ report: TestReport; covered: FileCoverage[] }> {
    const { run, tree } = this;
    return test(
      files.map(({ id }) => id),
      { ...request, includes: (name) => this.includes(name) },
      {
        onPlan: ({ warnings }) => warnings.forEach((warning) => this.print(formatDiagnostic(warning))),
        onStart(name) {
          for (const item of [tree.testOf(name), tree.caseOf(name)]) if (item) run.started(item);
        },
        onResult: (result) => this.mark(tree.caseOf(result), [result]),
        onTest: (results) => this.conclude(results),
      },
    );
  }

  private includes(name: CaseName): boolean {
    const path = [name.file, name.name, caseTitle(name)];
    return isWithin(path, this.include) && !isWithin(path, this.exclude);
  }

  private conclude(results: TestResult[]): void {
    const { tree } = this;
    const item = tree.testOf(results[0]!);
    this.mark(item, results, (result) => !tree.caseOf(result));
    this.print(testText(results), item);
    if (!item?.uri) return;
    const warnings = new Map(results.flatMap((it) => it.warnings).map((it) => [it.message, it]));
    for (const { line, message } of warnings.values()) {
      const location = new vscode.Location(item.uri, new vscode.Position(line - 1, 0));
      this.run.appendOutput(`warning: ${message}\r\n`, location, item);
    }
  }

  private mark(
    item: vscode.TestItem | undefined,
    results: TestResult[],
    explains: (result: TestResult) => boolean = () => true,
  ): void {
    if (!item) return;
    const duration = 1000 * results.reduce((sum, { seconds }) => sum + seconds, 0);
    const bad = results.filter(({ status }) => status !== 'passed');
    const messages = bad.filter(explains).slice(0, maxExplained).flatMap(messagesOf);
    if (bad.length === 0) this.run.passed(item, duration);
    else if (bad.some(({ status }) => status === 'failed')) this.run.failed(item, messages, duration);
    else this.run.errored(item, messages, duration);
  }

  private reject(file: vscode.TestItem, errors: readonly Diagnostic[]): void {
    const own = errors.filter((it) => it.file === file.id);
    own.forEach((error) => this.print(formatDiagnostic(error), file));
    this.run.errored(
      file,
      own.map(({ range, message }) => messageAt(file.id, range?.start.line ?? 1, message)),
    );
  }

  /** The output is a terminal. */
  private print(text: string, item?: vscode.TestItem): void {
    this.run.appendOutput(printable(`${text}\n`).replaceAll('\n', '\r\n'), undefined, item);
  }
}
