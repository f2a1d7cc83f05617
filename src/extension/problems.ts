import { basename } from 'node:path';
import * as vscode from 'vscode';
import { formatDiagnostic, type Diagnostic } from '../base/diagnostic';
import { diagnosticsOf } from '../base/failure';

function toEditor({ range, severity, message }: Diagnostic): vscode.Diagnostic {
  const { start = { line: 1, column: 1 }, end = start } = range ?? {};
  const where = new vscode.Range(start.line - 1, start.column - 1, end.line - 1, end.column - 1);
  const level = severity === 'error' ? vscode.DiagnosticSeverity.Error : vscode.DiagnosticSeverity.Warning;
  return Object.assign(new vscode.Diagnostic(where, message, level), { source: 'fmublock' });
}

/** Shows findings in the Problems view until their file is edited, and failures as a message too. */
export class Problems implements vscode.Disposable {
  private readonly collection = vscode.languages.createDiagnosticCollection('fmublock');
  private readonly edits = vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
    if (contentChanges.length > 0) this.collection.delete(document.uri);
  });

  show(file: string, diagnostics: readonly Diagnostic[]): void {
    const byFile = new Map<string, vscode.Diagnostic[]>([[file, []]]);
    for (const diagnostic of diagnostics) {
      const { file: own, range } = diagnostic;
      if (own === undefined || (own !== file && !range)) continue;
      if (!byFile.has(own)) byFile.set(own, []);
      byFile.get(own)!.push(toEditor(diagnostic));
    }
    for (const [own, list] of byFile) this.collection.set(vscode.Uri.file(own), list);
  }

  fail(error: unknown): void {
    const diagnostics = diagnosticsOf(error);
    const first = diagnostics.find(({ severity }) => severity === 'error')!;
    if (first.file !== undefined && first.range) this.show(first.file, diagnostics);
    void vscode.window.showErrorMessage(
      formatDiagnostic({ ...first, file: first.file && basename(first.file) }).replace('error: ', ''),
    );
  }

  dispose(): void {
    this.edits.dispose();
    this.collection.dispose();
  }
}
