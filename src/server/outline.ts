import { SymbolKind, type DocumentSymbol, type Location, type Position } from 'vscode-languageserver/node';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import type { Diagnostic } from '../base/diagnostic';
import { BadInput } from '../base/failure';
import { projectFiles } from '../iec61499/project-files';
import {
  shortName,
  type Instance,
  type Located,
  type SourceNetwork,
  type SourceSystem,
  type SourceType,
} from '../iec61499/source';
import { readSource } from '../iec61499/source-reader';
import { TypeLibrary } from '../iec61499/type-library';
import { fileOf, isBefore, locationOf, rangeOf } from './places';

type Source = SourceSystem | SourceType;

/** A 4diac file as the editor has it, or what is wrong with it. */
export function sourceOf(text: TextDocument): Source | Diagnostic[] {
  try {
    return readSource(fileOf(text.uri), Buffer.from(text.getText()));
  } catch (error) {
    if (error instanceof BadInput) return error.diagnostics;
    throw error;
  }
}

function symbol(
  name: string,
  detail: string,
  kind: SymbolKind,
  { place }: Located,
  children: DocumentSymbol[] = [],
): DocumentSymbol {
  const selectionRange = rangeOf(place());
  const end = children.reduce((last, { range }) => (isBefore(last, range.end) ? range.end : last), selectionRange.end);
  return {
    name: name || '?',
    detail: shortName(detail),
    kind,
    selectionRange,
    range: { ...selectionRange, end },
    children,
  };
}

function blockSymbols(network: SourceNetwork | undefined): DocumentSymbol[] {
  return (network?.instances ?? []).map((it) =>
    symbol(it.name, it.type, SymbolKind.Object, it, blockSymbols(it.body?.network)),
  );
}

export function outline(source: Source, text: TextDocument): DocumentSymbol[] {
  if (source.kind === 'system') {
    return [
      ...source.applications.map((it) =>
        symbol(it.name, 'application', SymbolKind.Module, it, blockSymbols(it.network)),
      ),
      ...source.devices.map((device) => {
        const resources = device.resources.map((it) =>
          symbol(it.name, it.type, SymbolKind.Namespace, it, blockSymbols(it.network)),
        );
        return symbol(device.name, device.type, SymbolKind.Package, device, resources);
      }),
    ];
  }
  const { eventInputs, eventOutputs, inputs, outputs, adapters = [] } = source.interface;
  const kinds = [
    [SymbolKind.Event, [...eventInputs, ...eventOutputs]],
    [SymbolKind.Field, [...inputs, ...outputs, ...adapters, ...source.members]],
  ] as const;
  const declared = new Map<string, number>();
  for (const { 1: name = '', index } of text
    .getText()
    .matchAll(/<\w*(?:Event|Declaration|Value)\s[^>]*?\bName="([^"]*)"/g))
    if (!declared.has(name)) declared.set(name, index);
  const pins = kinds.flatMap(([kind, list]) =>
    list.map(({ name, type = '' }) => {
      const { line, character } = text.positionAt(declared.get(name) ?? text.offsetAt(rangeOf(source.place()).start));
      const start = { line: line + 1, column: character + 1 };
      return symbol(name, type, kind, { place: () => ({ range: { start, end: start } }) });
    }),
  );
  return [symbol(source.name, source.kind, SymbolKind.Class, source, [...pins, ...blockSymbols(source.network)])];
}

function instancesIn(network: SourceNetwork | undefined): Instance[] {
  return (network?.instances ?? []).flatMap((it) => [it, ...instancesIn(it.body?.network)]);
}

/** The file of the type of the block whose tag starts on this line. */
export function typeDefinition(source: Source, file: string, position: Position): Location | undefined {
  const holders =
    source.kind === 'system'
      ? [...source.applications, ...source.devices.flatMap(({ resources }) => resources)]
      : [source];
  const onLine = holders
    .flatMap(({ network }) => instancesIn(network))
    .filter((it) => rangeOf(it.place()).start.line === position.line);
  const instance = onLine.findLast((it) => !isBefore(position, rangeOf(it.place()).start)) ?? onLine[0];
  return (
    instance && locationOf(new TypeLibrary(projectFiles(file), []).fileTypeOf(instance.type, source.scope)?.place())
  );
}
