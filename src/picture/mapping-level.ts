import { existsSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { formatAddress } from '../base/address';
import { Failure } from '../base/failure';
import { formatDataType } from '../iec61499/files/data-type';
import { endpointName } from '../iec61499/network/communication';
import type { System, SystemEndpoint } from '../iec61499/network/system';
import { versionOfSystem } from '../iec61499/network/version';
import { openMapping, openPorts, wrapperFile } from '../mapping/check';
import { locate, MappingDocument } from '../mapping/file/document';
import { directions, type Direction } from '../mapping/file/selection';
import { endpointOf, isIo, leadingPins, type ChannelPlan, type Signal } from '../mapping/resolve/component';
import { planComponent } from '../mapping/resolve/component-plan';
import { setForteVersion } from '../mapping/resolve/dates';
import { hasBlock } from '../mapping/system/block-id';
import { wrapperLinkOf } from '../mapping/system/endpoint-facts';
import { pairUp } from '../mapping/system/system-check';
import type { openModelFile } from '../ssp/open-model';
import { boxHeadRows, rowHeight } from './layout/measures';
import { openProject, projectLevel } from './project-levels';
import { runNameOf } from './run-names';
import type { End, Level, Pin, Shape, Unsaved, Wire } from './sheet';
import { structureLevel } from './structure-levels';

/** Between two channels, with room for the delay of the upper one. */
const gapRows = 4;

/** Further apart than any box is wide, since boxes that overlap may be parted downwards. The layout closes the gaps. */
const columns = { plant: 0, channels: 2000, controller: 4000 };

const pinName = ({ pin, member }: Signal): string => (member ? `${pin}.${member}` : pin);

/** The pin that a value has in the controller: that of the wrapper, or else that of the communication block. */
function farPin(
  channel: ChannelPlan,
  direction: Direction,
  index: number,
  endpoint: SystemEndpoint | undefined,
): Pick<Pin, 'name' | 'live' | 'place'> {
  const signal = channel[direction][index]!;
  const own = pinName(signal);
  if (isIo(channel)) return { name: own, live: { side: 'controller', name: own } };
  const numbered = `${direction === 'send' ? 'RD' : 'SD'}_${leadingPins(channel) + index + 1}`;
  if (!endpoint) return { name: hasBlock(channel) ? `${endpointName(endpointOf(channel))}.${numbered}` : own };
  const wrapper = wrapperLinkOf(endpoint)?.wrapper;
  const [block, pin] = wrapper?.declares(signal.pin) ? [wrapper, own] : [endpoint.block, numbered];
  const live = runNameOf(block);
  return {
    name: `${block.path}.${pin}`,
    place: block.place,
    live: live === undefined ? undefined : { side: 'controller', name: `${live}.${pin}` },
  };
}

function captionOf(channel: ChannelPlan): string {
  const { protocol, role, address } = channel;
  return isIo(channel) ? protocol : `${protocol} ${role === 'connect' ? 'to' : 'on'} ${formatAddress(address)}`;
}

/** Undefined if it cannot be read, which is added to the document's findings. */
function systemOf(document: MappingDocument, file: string, unsaved: Unsaved): System | undefined {
  try {
    return openProject(file, unsaved, [wrapperFile(dirname(document.file), document.name)].filter(existsSync));
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    document.diagnostics.push(...error.diagnostics);
    return undefined;
  }
}

/** The plant, its channels and the controller, side by side, with one row for each value. Errors do not stop it. */
export async function mappingLevel(file: string, unsaved: Unsaved, open?: typeof openModelFile): Promise<Level> {
  const text = unsaved(file);
  const document = text === undefined ? MappingDocument.read(file) : new MappingDocument(file, text);
  const opened = await openMapping(document, open);
  const { mapping, fmu } = opened;
  const modelFile = locate(document, mapping.model);
  const systemFile = mapping.system === undefined ? undefined : locate(document, mapping.system);
  const system = systemFile === undefined ? undefined : systemOf(document, systemFile, unsaved);
  const component = planComponent(document, mapping, fmu, system && openPorts(opened, () => system));
  if (system) setForteVersion(component, mapping.forte ?? versionOfSystem(system));
  const endpoints = system ? pairUp(component, system) : [];

  const inside: Level['inside'] = new Map();
  if (/\.ssd$/i.test(modelFile)) inside.set('plant', () => structureLevel(modelFile, unsaved));
  if (system) inside.set('controller', () => projectLevel(system));
  const party = (role: 'plant' | 'controller', key: string, name: string, own: string | undefined): Shape => ({
    form: 'box',
    name,
    caption: own === undefined ? 'whatever answers' : `${role}, ${basename(own)}`,
    pins: [],
    position: { x: columns[role], y: 0 },
    place: document.place([key]),
    spans: own === undefined ? [] : [document.place([key]), { file: own }],
    inside: inside.has(role) ? { what: 'system', step: role } : undefined,
  });
  const plant = party('plant', 'model', component.name, modelFile);
  const controller = party('controller', 'system', system?.source.name ?? 'Controller', systemFile);
  plant.comment = fmu.description.description;
  if (Object.keys(mapping.start).length > 0) plant.spans.push(document.place(['start']));

  const shapes = [plant, controller];
  const wires: Wire[] = [];
  const add = (shape: number, pin: Pin): End => ({ shape, pin: shapes[shape]!.pins.push(pin) - 1 });
  let firstRow = 0;
  for (const [i, channel] of component.channels.entries()) {
    const place = document.place(['channels', i]);
    const position = { x: columns.channels, y: firstRow * rowHeight };
    const box: Shape = {
      form: 'box',
      name: channel.name,
      caption: captionOf(channel),
      pins: [],
      position,
      place,
      spans: [place],
    };
    const middle = shapes.push(box) - 1;
    let row = 0;
    for (const direction of directions)
      for (const [index, signal] of channel[direction].entries()) {
        const { name, variables, entry } = signal;
        const { type: fmiType, unit, description: comment } = variables[0] ?? {};
        const type = formatDataType(signal.type);
        const kind = 'data';
        const far = farPin(channel, direction, index, endpoints[i]);
        const live = { side: 'plant', name } as const;
        const own = { name, type: unit ? `${fmiType!} [${unit}]` : fmiType, comment, live };
        const ends = [
          add(0, { kind, ...own, side: 'right', row: firstRow + row }),
          add(middle, { kind, name: pinName(signal), type, side: 'left', row }),
          add(middle, { kind, name: signal.unit ? `${type} [${signal.unit}]` : type, type, side: 'right', row }),
          add(1, { kind, ...far, type, side: 'left', row: firstRow + row }),
        ];
        const names = [name, far.name];
        if (direction === 'receive') for (const list of [ends, names]) list.reverse();
        const title = names.join(' → ');
        // The pins lead to the line of their wire.
        const place = document.place(['channels', i, direction, entry]);
        wires.push(
          { kind, title, place, from: ends[0]!, to: ends[1]! },
          { kind, title, place, from: ends[2]!, to: ends[3]! },
        );
        row++;
      }
    firstRow += boxHeadRows + row + gapRows;
  }
  if (component.channels.length === 0)
    for (const [row, { name, type }] of component.variables.entries())
      add(0, { name, type, kind: 'data', side: 'right', row, live: { side: 'plant', name } });
  return {
    title: basename(file),
    sheet: { shapes, wires, transitions: [], file },
    inside,
    findings: document.diagnostics,
    files: [file, modelFile, ...(systemFile === undefined ? [] : [systemFile]), ...(system?.typeFiles ?? [])],
  };
}
