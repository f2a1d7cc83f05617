import { Range, type Location, type Position } from 'vscode-languageserver/node';
import { URI } from 'vscode-uri';
import type { Place } from '../base/diagnostic';

export const uriOf = (file: string): string => URI.file(file).toString();
export const fileOf = (uri: string): string => URI.parse(uri).fsPath;

export function rangeOf({ range }: Place): Range {
  const { start = { line: 1, column: 1 }, end = start } = range ?? {};
  return Range.create(start.line - 1, start.column - 1, end.line - 1, end.column - 1);
}

export function locationOf(place: Place | undefined): Location | undefined {
  return place?.file === undefined ? undefined : { uri: uriOf(place.file), range: rangeOf(place) };
}

export function isBefore(a: Position, b: Position): boolean {
  return a.line < b.line || (a.line === b.line && a.character < b.character);
}
