import {
  CompletionItemKind,
  MarkupKind,
  type CompletionItem,
  type CompletionList,
  type Hover,
  type Location,
} from 'vscode-languageserver/node';
import { formatValue } from '../base/value';
import { canReceive, type Variable } from '../fmi/description';
import type { Fmu } from '../fmi/fmu';
import { formatDataType } from '../iec61499/data-type';
import { locate } from '../mapping/document';
import type { Signal } from '../mapping/component';
import { mappingJsonSchema } from '../mapping/schema';
import { usualCausality } from '../mapping/selection';
import { losslessType, possibleTypes } from '../mapping/type-table';
import { conversionsOf } from '../fmi/units';
import { VariableIndex } from '../mapping/variable-index';
import type { Examination } from './examiner';
import type { Cursor } from './mapping-cursor';
import { locationOf } from './places';
import type { ServerOptions } from './protocol';

const maxItems = 500;

interface Schema {
  description?: string;
  properties?: Record<string, Schema>;
  items?: Schema;
  oneOf?: Schema[];
  enum?: string[];
  const?: unknown;
}

const rootSchema = mappingJsonSchema() as Schema;

function schemasAt(path: Cursor['path']): Schema[] {
  return path.reduce(
    (schemas, step) =>
      schemas
        .flatMap((it) => (typeof step === 'number' ? it.items : it.properties?.[step]) ?? [])
        .flatMap((it) => [it, ...(it.oneOf ?? [])]),
    [rootSchema],
  );
}

const factsOf = ({ type, unit, causality }: Variable): string => `${type}${unit ? ` [${unit}]` : ''}, ${causality}`;

type Offer = Pick<CompletionItem, 'label' | 'detail' | 'documentation' | 'kind'>;

function variableOffers({ names, word = '' }: Cursor, { description }: Fmu): Offer[] {
  const able = description.variables.filter((it) =>
    names === 'start'
      ? it.initial !== 'calculated' && it.variability !== 'constant'
      : names === 'send' || canReceive(it),
  );
  const typed = word.toLowerCase();
  const usual = names === 'start' ? 'parameter' : usualCausality[names!];
  const found = able.length > maxItems ? able.filter(({ name }) => name.toLowerCase().includes(typed)) : able;
  return [...found.filter((it) => it.causality === usual), ...found.filter((it) => it.causality !== usual)]
    .slice(0, maxItems)
    .map((it) => ({
      label: it.name,
      detail: factsOf(it),
      documentation: it.description,
      kind: CompletionItemKind.Variable,
    }));
}

function entryOffers({ entry, path }: Cursor, fmu: Fmu): Offer[] {
  const variable = entry?.variable === undefined ? undefined : new VariableIndex(fmu).find(entry.variable);
  if (!variable) return [];
  if (path[4] === 'unit')
    return [...conversionsOf(variable, fmu.description.units).keys()].map((label) => ({
      label,
      kind: CompletionItemKind.Unit,
    }));
  const lossless = losslessType[variable.storage];
  const types = path[4] === 'type' ? possibleTypes(variable.storage) : [];
  return types.map((label) => ({
    label,
    detail: label === lossless ? 'loses nothing' : undefined,
    kind: CompletionItemKind.TypeParameter,
  }));
}

function schemaOffers({ path, isAtKey }: Cursor): Offer[] {
  if (!isAtKey)
    return schemasAt(path)
      .flatMap((it) => it.enum ?? (typeof it.const === 'string' ? it.const : []))
      .map((label) => ({ label }));
  const keys = new Map(schemasAt(path.slice(0, -1)).flatMap((it) => Object.entries(it.properties ?? {})));
  return [...keys].map(([label, { description }]) => ({
    label,
    documentation: description,
    kind: CompletionItemKind.Property,
  }));
}

export function completions(cursor: Cursor, fmu: Fmu | undefined, { hasSchema }: ServerOptions): CompletionList {
  const own = !fmu ? [] : cursor.names ? variableOffers(cursor, fmu) : cursor.isAtKey ? [] : entryOffers(cursor, fmu);
  const items = [...own, ...(hasSchema ? [] : schemaOffers(cursor))].map((offer, i): CompletionItem => {
    const newText = JSON.stringify(offer.label);
    const labelDetails = offer.detail === undefined ? undefined : { description: offer.detail };
    return {
      ...offer,
      labelDetails,
      filterText: newText,
      sortText: String(i).padStart(4, '0'),
      textEdit: { range: cursor.range, newText },
    };
  });
  return { isIncomplete: cursor.names !== undefined && (fmu?.description.variables.length ?? 0) > maxItems, items };
}

function signalsAt({ entry }: Cursor, { checked }: Examination): Signal[] {
  return (
    (entry && checked?.component.channels[entry.channel]?.[entry.direction].filter((it) => it.entry === entry.index)) ??
    []
  );
}

/** Plain text, since most of it comes from the FMU. */
export function hover(
  cursor: Cursor,
  examination: Examination,
  fmu: Fmu | undefined,
  { hasSchema }: ServerOptions,
): Hover | undefined {
  const variable =
    cursor.names && cursor.word !== undefined && fmu ? new VariableIndex(fmu).find(cursor.word) : undefined;
  const { start, min, max, items, variability, description } = variable ?? {};
  const limits = Object.entries({ start, min, max }).flatMap(([name, value]) =>
    value === undefined ? [] : `${name} ${formatValue(value)}`,
  );
  const pins = (cursor.names ? signalsAt(cursor, examination) : []).slice(0, 20).map(({ pin, member, type, unit }) => {
    return `Pin ${member === undefined ? pin : `${pin}.${member}`}: ${formatDataType(type)}${unit ? ` [${unit}]` : ''}`;
  });
  const lines = [
    variable && `${variable.name}: ${factsOf(variable)}, ${variability!}`,
    description,
    limits.join(', '),
    items?.map(({ name, value }) => `${value} ${name}`).join(', '),
    ...pins,
    !hasSchema &&
      !variable &&
      cursor.word !== undefined &&
      schemasAt(cursor.path).find((it) => it.description)?.description,
  ].filter(Boolean);
  return lines.length > 0
    ? { range: cursor.range, contents: { kind: MarkupKind.PlainText, value: lines.join('\n') } }
    : undefined;
}

/** From an entry to its pin's connection in the system, from a channel to its block, and from `system` to the file. */
export function definition(cursor: Cursor, examination: Examination): Location | undefined {
  const { path, word, entry } = cursor;
  if (path[0] === 'system' && word !== undefined && !cursor.isAtKey)
    return locationOf({ file: locate(examination, word) });
  const endpoint = path[0] === 'channels' ? examination.endpoints[Number(path[1])] : undefined;
  const [signal] = signalsAt(cursor, examination);
  if (!endpoint || !entry || !signal) return locationOf(endpoint?.block.place);
  const { block, sent, received } = endpoint;
  const place = examination.checked!.component.channels[entry.channel]![entry.direction].indexOf(signal);
  const pin =
    block.owner === block
      ? (entry.direction === 'send' ? received : sent)[place]?.pin
      : block.owner.pins.get(signal.pin.toUpperCase());
  return locationOf((pin?.connection ?? pin?.parameter)?.place() ?? block.place);
}
