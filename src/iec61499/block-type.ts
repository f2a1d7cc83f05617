export const targets = ['4diac2', '4diac3'] as const;
export type Target = (typeof targets)[number];

export interface EventPin {
  name: string;
  comment?: string;
  /** The data pins that the event carries. */
  with?: string[];
}

export interface DataPin {
  name: string;
  type: string;
  comment?: string;
  /** A literal. */
  initial?: string;
}

export interface BlockInterface {
  eventInputs: EventPin[];
  eventOutputs: EventPin[];
  inputs: DataPin[];
  outputs: DataPin[];
}

export interface Block {
  name: string;
  type: string;
  x: number;
  y: number;
  /** Literals on input pins. */
  parameters?: Record<string, string | undefined>;
  attributes?: Record<string, string>;
}

/** Each end is `Block.pin`, or a pin of the enclosing interface. */
export type Connection = [source: string, destination: string];

export interface Network {
  blocks: Block[];
  /** An event reaches its destinations in the order of these connections. */
  events: Connection[];
  data: Connection[];
}

/** A subapplication type if it has a network, and otherwise a service interface block type. */
export interface BlockType {
  name: string;
  comment: string;
  packageName?: string;
  interface: BlockInterface;
  network?: Network;
  attributes?: Record<string, string>;
}
