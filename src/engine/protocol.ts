import type { Value } from '../base/value';
import type { Executable } from '../fmi/executable';
import type { Component } from '../mapping/component';
import type { EventRecord } from '../timing/event-record';
import type { ChannelCounts, Summary } from '../timing/summary';

/** From the supervisor to the engine's process, over its IPC channel. */
export type Order = { kind: 'run'; component: Component; executable: Executable; scratch: string } | { kind: 'stop' };

export interface Status {
  phase: 'loading' | 'connecting' | 'running' | 'finishing';
  /** Model time. */
  time: number;
  /** The channels whose peer is missing. */
  waiting: string[];
  channels: ChannelCounts[];
  late: number;
  unapplied: number;
}

export interface Ending {
  status: Summary['status'];
  error?: string;
  /** The FMU could not be loaded at all. */
  badInput?: boolean;
}

/** From the engine to the supervisor, through the journal. */
export type Notice =
  | { kind: 'status'; status: Status }
  | { kind: 'started'; clockOrigin: number }
  | { kind: 'warning'; message: string }
  | { kind: 'ended'; ending: Ending };

/** Where the engine leaves what happens. Neither method keeps its arguments. */
export interface Recorder {
  /** `values` are those of the component's variables, and are absent for an outdated event. */
  event(record: EventRecord, values?: readonly Value[]): void;
  notice(notice: Notice): void;
  /** What has been recorded now outlives a crash of the process. */
  flush(): void;
}
