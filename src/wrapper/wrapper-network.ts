import type { Block, BlockInterface, Connection, Network, Target } from '../iec61499/block-type';
import type { DataType } from '../iec61499/data-type';
import { legalIdentifier, Namespace } from '../iec61499/identifier';
import type { ChannelPlan, Component } from '../mapping/component';
import { endpointOf } from './fitness';
import { endpointEvents, endpointName, libraryType, typedBlocks, type BlockKind } from './library';
import { addressLiteral, initialLiteral } from './wrapper-interface';

const columnWidth = 2000;
const rowHeight = 700;
/** FORTE may hold on to a closed port for a second. */
const reopenDelay = 'T#1200ms';

/** A value's way through its typed blocks. */
interface Passage {
  /** The event inputs that move the value through, in this order. */
  requests: string[];
  output: string;
  done: string;
}

/**
 * Wires a wrapper from library blocks. It leans on the order in which FORTE runs events: the destinations of one event
 * run one straight after the other, in the order of their connections, so a fan-out takes a whole sample at once.
 *
 * The 4diac 2 IDE does not deploy the initial values of a subapplication's pins, so each is also a parameter of the
 * block behind the pin. A value on the instance is written later, and wins.
 */
class NetworkBuilder implements Network {
  readonly blocks: Block[] = [];
  readonly events: Connection[] = [];
  readonly data: Connection[] = [];
  private readonly names: Namespace;
  private row = 0;

  constructor(
    private readonly component: Component,
    private readonly target: Target,
    pins: BlockInterface,
  ) {
    this.names = new Namespace(
      Object.values<{ name: string }[]>({ ...pins }).flatMap((list) => list.map(({ name }) => name)),
    );
  }

  private add(name: string, kind: BlockKind, column: number, row: number, parameters?: Block['parameters']): string {
    const unique = this.names.unique(legalIdentifier(name, 'FB'));
    this.blocks.push({
      name: unique,
      ...kind,
      x: column * columnWidth,
      y: Math.round((this.row + row) * rowHeight),
      parameters,
    });
    return unique;
  }

  private addEventBlock(
    name: string,
    type: string,
    column: number,
    row: number,
    parameters?: Block['parameters'],
  ): string {
    return this.add(name, libraryType(this.target, 'events', type), column, row, parameters);
  }

  private fanOut(source: string, destinations: string[]): void {
    for (const destination of destinations) this.events.push([source, destination]);
  }

  private pass(source: string, name: string, type: DataType, column: number, row: number, initial?: string): Passage {
    const passage: Passage = { requests: [], output: source, done: '' };
    for (const [i, kind] of typedBlocks(this.target, type)!.entries()) {
      const block = this.add(name, kind, column + i * 0.5, row, { IN: i === 0 ? initial : undefined });
      this.data.push([passage.output, `${block}.IN`]);
      passage.requests.push(`${block}.REQ`);
      passage.output = `${block}.OUT`;
      passage.done = `${block}.CNF`;
    }
    return passage;
  }

  build(): Network {
    const { channels } = this.component;
    const enable = this.addEventBlock('ENABLE', 'E_SWITCH', 0, 0, { G: 'TRUE' });
    const open = this.addEventBlock('OPEN', 'E_SR', 1, 0);
    const sent = this.addEventBlock('SENT', 'E_SPLIT', 0, 1);
    const recovers = channels.some(({ send }) => send.length > 0);
    const fault = recovers ? this.addEventBlock('FAULT', 'E_PERMIT', 2, 0) : '';
    const restart = recovers ? this.addEventBlock('RESTART', 'E_DELAY', 3, 0, { DT: reopenDelay }) : '';
    this.row = 2;

    const links = channels.map((channel) => this.addLink(channel, open, fault));
    const inits = links.map((link) => `${link}.INIT`);
    this.fanOut('INIT', [`${enable}.EI`]);
    this.data.push(['QI', `${enable}.G`]);
    this.fanOut(`${enable}.EO1`, [`${open}.S`, ...inits]);
    this.fanOut(`${enable}.EO0`, [`${open}.R`, ...inits]);
    this.fanOut('REQ', [`${sent}.EI`]);
    this.fanOut(`${sent}.EO1`, ['CNF']);
    if (recovers) {
      // After a wrong type, FORTE stays out of step until the block is closed and opened again.
      this.data.push([`${open}.Q`, `${fault}.PERMIT`]);
      this.fanOut(`${fault}.EO`, [`${open}.R`, ...inits, `${restart}.START`]);
      this.fanOut(`${restart}.EO`, [`${open}.S`, ...inits]);
      this.fanOut(`${enable}.EO0`, [`${restart}.STOP`]);
    }
    this.addStatus(links);
    return { blocks: this.blocks, events: this.events, data: this.data };
  }

  private addLink(channel: ChannelPlan, open: string, fault: string): string {
    const { send, receive, acknowledged } = channel;
    const endpoint = endpointOf(channel);
    const events = endpointEvents(endpoint);
    const kind = libraryType(this.target, 'net', endpointName(endpoint));
    const link = this.add(channel.name.toUpperCase(), kind, 2, 0, { ID: addressLiteral(channel) });
    this.data.push([`${open}.Q`, `${link}.QI`], [channel.addressPin, `${link}.ID`]);

    const inputs = receive.flatMap((signal, i) => {
      const passage = this.pass(
        signal.pin,
        `SET_${signal.pin}`,
        signal.type,
        1,
        i,
        initialLiteral(signal, this.component),
      );
      this.data.push([passage.output, `${link}.SD_${i + 1}`]);
      return passage.requests;
    });
    const sendInputs = [...inputs, `${link}.${events.send}`];
    if (receive.length > 0) this.fanOut('REQ', sendInputs);

    if (send.length > 0 || acknowledged) {
      const valid = this.addEventBlock(`${link}_VALID`, 'E_SWITCH', 3, 0);
      this.fanOut(`${link}.${events.arrive}`, [`${valid}.EI`]);
      this.data.push([`${link}.QO`, `${valid}.G`]);
      const outputs = send.map((signal, i) => {
        const passage = this.pass(`${link}.RD_${i + 1}`, `GET_${signal.pin}`, signal.type, 4, i);
        this.data.push([passage.output, signal.pin]);
        return passage;
      });
      const last = outputs.at(-1);
      this.fanOut(`${valid}.EO1`, last ? outputs.flatMap(({ requests }) => requests) : sendInputs);
      if (last) this.fanOut(last.done, acknowledged ? ['IND', `${link}.${events.send}`] : ['IND']);
      if (last) this.fanOut(`${valid}.EO0`, [`${fault}.EI`]);
    }
    this.row += Math.max(send.length, receive.length, 2) + 0.5;
    return link;
  }

  /** `QO` and `STATUS` are those of the first link that is not open, or else of the last. */
  private addStatus(links: string[]): void {
    const requests: string[] = [];
    const passages = (
      [
        ['QO', 'BOOL'],
        ['STATUS', 'WSTRING'],
      ] as const
    ).map(([pin, name], i) => {
      const chosen = links.slice(0, -1).reduceRight(
        (later, link, k) => {
          const pick = this.add(`PICK_${pin}`, libraryType(this.target, 'selection', 'F_SEL'), 3 - 0.7 * k, 1.2 * i);
          this.data.push([`${link}.QO`, `${pick}.G`], [`${link}.${pin}`, `${pick}.IN0`], [later, `${pick}.IN1`]);
          requests.push(`${pick}.REQ`);
          return `${pick}.OUT`;
        },
        `${links.at(-1)!}.${pin}`,
      );
      const passage = this.pass(chosen, `GET_${pin}`, { name }, 4, 1.2 * i);
      this.data.push([passage.output, pin]);
      requests.push(...passage.requests);
      return passage;
    });
    this.fanOut(`${links.at(-1)!}.INITO`, requests);
    this.fanOut(passages.at(-1)!.done, ['INITO']);
  }
}

export function wrapperNetwork(component: Component, target: Target, pins: BlockInterface): Network {
  return new NetworkBuilder(component, target, pins).build();
}
