import { basename } from 'node:path';
import * as vscode from 'vscode';
import { formatDiagnostic } from '../base/diagnostic';
import { firstErrorOf } from '../base/failure';

/** The first error, with its file's name alone. */
export function failureText(error: unknown): string {
  const first = firstErrorOf(error);
  return formatDiagnostic({ ...first, file: first.file && basename(first.file) }).replace('error: ', '');
}

/** A notification would turn `[text](command:…)` from a file into a link. */
export const inert = (text: string): string => text.replaceAll('](', '] (');

export function showFailure(error: unknown): void {
  void vscode.window.showErrorMessage(inert(failureText(error)));
}
