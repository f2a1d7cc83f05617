import type { InterfaceKind, Linear, Variable } from '../fmi/description';
import type { Experiment } from '../fmi/instance';
import type { DataType } from '../iec61499/data-type';
import type { SolverSettings } from '../solver/settings';
import type { ChannelEntry, Mapping } from './schema';

/** One value of a message: a pin of the block, and the variables behind it. */
export interface Signal {
  /** The variable or array, as the mapping names it. */
  name: string;
  pin: string;
  type: DataType;
  /** One variable, or the elements of an array. */
  variables: Variable[];
  /** Where each of them stands in the component's `variables`. */
  slots: number[];
  /** From the model to the wire. */
  scale: Linear;
  unit?: string;
  /** In the model's unit. */
  deadband?: number;
}

export type Sync = { mode: 'predictive'; horizon: number } | { mode: 'periodic'; period: number; early: boolean };

export interface Address {
  host: string;
  port: number;
}

export interface ChannelPlan extends Pick<ChannelEntry, 'protocol' | 'acknowledged' | 'answering' | 'gap' | 'merge'> {
  name: string;
  role: 'connect' | 'listen';
  address: Address;
  addressPin: string;
  send: Signal[];
  receive: Signal[];
}

/** A virtual component: a mapping that has been checked against its model, as plain data with every default filled in. */
export interface Component {
  name: string;
  interface: InterfaceKind;
  experiment: Experiment;
  speed: number;
  sync: Sync;
  /** For Co-Simulation, only `maxStep` counts: it is the communication step. */
  solver: SolverSettings;
  budget: Mapping['budget'];
  timeouts: Mapping['timeouts'];
  /** Every mapped variable, once. With no channel, the model's outputs. */
  variables: Variable[];
  channels: ChannelPlan[];
}

export function formatAddress({ host, port }: Address): string {
  return host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`;
}

export function parseAddress(text: string): Address | undefined {
  const [, bracketed, plain, digits] = /^\s*(?:\[([\da-f:.]+)\]|([\w.-]+)):(\d{1,5})\s*$/i.exec(text) ?? [];
  const [host, port] = [bracketed ?? plain, Number(digits)];
  return host && port >= 1 && port <= 65_535 ? { host, port } : undefined;
}
