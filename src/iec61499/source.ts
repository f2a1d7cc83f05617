import type { Place } from '../base/diagnostic';
import type { BlockInterface, DataPin } from './block-type';

// 4diac files as they are read: nothing is resolved yet, and every part knows where it stands.

export interface Located {
  place: () => Place;
}

export type Attributes = Readonly<Partial<Record<string, string>>>;

export interface Parameter extends Located {
  name: string;
  value: string;
}

export interface SourceInterface extends BlockInterface {
  /** Plugs and sockets. */
  adapters?: DataPin[];
}

/** What is known of a block: from its type, or from the instance itself for a subapplication that has none. */
export interface Body {
  kind: 'block' | 'subapplication';
  interface: SourceInterface;
  network?: SourceNetwork;
  attributes?: Attributes;
  scope?: Scope;
}

export interface Instance extends Located {
  name: string;
  type: string;
  parameters: Parameter[];
  attributes: Attributes;
  body?: Body;
}

export interface SourceConnection extends Located {
  source: string;
  destination: string;
}

export interface SourceNetwork {
  instances: Instance[];
  /** Of events, data and adapters alike. */
  connections: SourceConnection[];
}

/** Where a file's unqualified names are looked up. */
export interface Scope {
  packageName?: string;
  imports: string[];
}

export interface SourceType extends Located {
  kind: 'block' | 'subapplication' | 'adapter' | 'function' | 'data' | 'constants' | 'other';
  name: string;
  scope: Scope;
  attributes: Attributes;
  interface: SourceInterface;
  network?: SourceNetwork;
  /** Those of a structure, an enumeration's values, or the constants. */
  members: DataPin[];
  /** What a derived data type stands for. */
  base?: string;
}

export interface Resource extends Located {
  name: string;
  type: string;
  network: SourceNetwork;
}

export interface Device extends Located {
  name: string;
  type: string;
  parameters: Parameter[];
  resources: Resource[];
}

export interface SourceSystem {
  kind: 'system';
  name: string;
  scope: Scope;
  applications: (Located & { name: string; network: SourceNetwork })[];
  devices: Device[];
  mappings: (Located & { from: string; to: string })[];
}

/** A name without its package. */
export function shortName(name: string): string {
  return name.slice(name.lastIndexOf(':') + 1);
}
