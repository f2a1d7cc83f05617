import type { Block, BlockType, DataPin, Target } from '../iec61499/block-type';
import { formatDataType, type DataType, type ElementaryName } from '../iec61499/data-type';

export type BlockKind = Pick<Block, 'type' | 'attributes'>;

const packages = { events: 'iec61499::events', net: 'iec61499::net', selection: 'iec61131::selection' };

export function libraryType(target: Target, library: keyof typeof packages, name: string): BlockKind {
  return { type: target === '4diac3' ? `${packages[library]}::${name}` : name };
}

/** 4diac 2 has no block that passes these on, but two conversions that keep every bit. */
const detours: Partial<Record<ElementaryName, string>> = { LINT: 'LWORD', ULINT: 'LWORD', LWORD: 'ULINT' };

/**
 * The blocks, in a row, that pass a value from `IN` to `OUT` and so give a communication block's pin its type.
 * Undefined if the target's library has none for this type.
 */
export function typedBlocks(target: Target, type: DataType): BlockKind[] | undefined {
  const { name, length } = type;
  if (length !== undefined) return undefined;
  if (target === '4diac3')
    return [{ ...libraryType(target, 'selection', 'F_MOVE'), attributes: { DataType: formatDataType(type) } }];
  const detour = detours[name];
  if (detour) return [{ type: `F_${name}_TO_${detour}` }, { type: `F_${detour}_TO_${name}` }];
  return /DATE|DAY/.test(name) ? undefined : [{ type: `${name}2${name}` }];
}

export type Service = 'SERVER' | 'CLIENT' | 'PUBLISH' | 'SUBSCRIBE';

/** A communication block: its service, and how many `SD` and `RD` pins it has. */
export interface Endpoint {
  service: Service;
  sends: number;
  receives: number;
}

export function endpointName({ service, sends, receives }: Endpoint): string {
  if (service === 'PUBLISH' || service === 'SUBSCRIBE') return `${service}_${sends + receives}`;
  return sends === receives ? `${service}_${sends}` : `${service}_${sends}_${receives}`;
}

/** The event that makes the block send, and the one by which it tells of a message. */
export function endpointEvents({ service }: Endpoint): { send: string; arrive: string } {
  return service === 'CLIENT' || service === 'PUBLISH'
    ? { send: 'REQ', arrive: 'CNF' }
    : { send: 'RSP', arrive: 'IND' };
}

/** FORTE makes communication blocks of any size, but the IDE needs a type for each. Undefined if its library has it. */
export function endpointType(target: Target, endpoint: Endpoint): BlockType | undefined {
  const name = endpointName(endpoint);
  if (/^(SERVER_1|SERVER_1_2|CLIENT_1|CLIENT_2_1|(PUBLISH|SUBSCRIBE)_(\d|10))$/.test(name)) return undefined;
  const pins = (prefix: string, count: number): DataPin[] =>
    Array.from({ length: count }, (_, i) => ({ name: `${prefix}_${i + 1}`, type: 'ANY' }));
  const [sent, received] = [pins('SD', endpoint.sends), pins('RD', endpoint.receives)];
  const { send, arrive } = endpointEvents(endpoint);
  const isV3 = target === '4diac3';
  return {
    name,
    comment: `Communication block with ${endpoint.sends} SD and ${endpoint.receives} RD pins`,
    packageName: isV3 ? packages.net : undefined,
    attributes: isV3 ? { 'eclipse4diac::core::GenericClassName': `'GEN_${endpoint.service}'` } : undefined,
    interface: {
      eventInputs: [
        { name: 'INIT', with: ['QI', 'ID'] },
        { name: send, with: ['QI', ...sent.map((pin) => pin.name)] },
      ],
      eventOutputs: [
        { name: 'INITO', with: ['QO', 'STATUS'] },
        { name: arrive, with: ['QO', 'STATUS', ...received.map((pin) => pin.name)] },
      ],
      inputs: [{ name: 'QI', type: 'BOOL' }, { name: 'ID', type: 'WSTRING' }, ...sent],
      outputs: [{ name: 'QO', type: 'BOOL' }, { name: 'STATUS', type: 'WSTRING' }, ...received],
    },
  };
}
