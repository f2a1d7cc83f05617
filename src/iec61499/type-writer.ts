import { element, list, writeXml, type XmlNode } from '../base/xml-writer';
import type { Block, BlockType, Connection, DataPin, EventPin, Network } from './block-type';

/** Marks the files that fmublock may replace. */
export const generatedBy = 'Author="fmublock"';

// 4diac requires a date. A fixed one keeps the output the same from one day to the next.
const versionInfo = element('VersionInfo', {
  Organization: 'fmublock',
  Version: '1.0',
  Author: 'fmublock',
  Date: '2026-12-20',
});

function attributes(values: Record<string, string> = {}): XmlNode[] {
  return Object.entries(values).map(([Name, Value]) => element('Attribute', { Name, Value }));
}

function events(kind: string, pins: EventPin[]): XmlNode[] {
  return pins.map(({ name, comment, with: carried = [] }) =>
    element(
      kind,
      { Name: name, Type: 'Event', Comment: comment },
      carried.map((Var) => element('With', { Var })),
    ),
  );
}

function variables(pins: DataPin[]): XmlNode[] {
  return pins.map(({ name, type, comment, initial }) =>
    element('VarDeclaration', { Name: name, Type: type, Comment: comment, InitialValue: initial }),
  );
}

function block({ name, type, x, y, parameters = {}, attributes: values }: Block): XmlNode {
  const given = Object.entries(parameters).filter(([, value]) => value !== undefined);
  const literals = given.map(([Name, Value]) => element('Parameter', { Name, Value }));
  return element('FB', { Name: name, Type: type, x, y }, [...literals, ...attributes(values)]);
}

function network({ blocks, events, data }: Network): XmlNode {
  const connection = ([Source, Destination]: Connection): XmlNode => element('Connection', { Source, Destination });
  return element('SubAppNetwork', {}, [
    ...blocks.map(block),
    ...list('EventConnections', events.map(connection)),
    ...list('DataConnections', data.map(connection)),
  ]);
}

export function fileNameOf(type: BlockType): string {
  return `${type.name}.${type.network ? 'sub' : 'fbt'}`;
}

export function writeBlockType(type: BlockType): string {
  const prefix = type.network ? 'SubApp' : '';
  const { eventInputs, eventOutputs, inputs, outputs } = type.interface;
  return writeXml(
    element(type.network ? 'SubAppType' : 'FBType', { Name: type.name, Comment: type.comment }, [
      element('Identification', { Standard: '61499-2' }),
      versionInfo,
      ...(type.packageName ? [element('CompilerInfo', { packageName: type.packageName })] : []),
      element(`${prefix}InterfaceList`, {}, [
        ...list(`${prefix}EventInputs`, events(`${prefix}Event`, eventInputs)),
        ...list(`${prefix}EventOutputs`, events(`${prefix}Event`, eventOutputs)),
        ...list('InputVars', variables(inputs)),
        ...list('OutputVars', variables(outputs)),
      ]),
      ...(type.network ? [network(type.network)] : []),
      ...attributes(type.attributes),
    ]),
  );
}
