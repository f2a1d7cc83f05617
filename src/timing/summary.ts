import { isDistributed, type EventRecord, type EventSource } from './event-record';
import { Samples, statisticsOf, type Statistics } from './statistics';

export const runFiles = { data: 'data.csv', timing: 'timing.csv', summary: 'summary.json', log: 'model.log' } as const;

export interface ChannelCounts {
  name: string;
  sent: number;
  received: number;
  /** Continuous updates that a newer message replaced while they waited. */
  merged: number;
  /** Other messages that never went out, or were never answered. */
  lost: number;
  /** Values that were outside their type's range. */
  saturated: number;
  /** Malformed messages from the peer. */
  rejected: number;
  reconnects: number;
}

export interface EventCounts {
  distributed: number;
  /** Predictions that were withdrawn. */
  outdated: number;
  /** The distributed events by their source. */
  sources: Partial<Record<EventSource, number>>;
  /** Inputs that took effect after their time. */
  late: number;
  /** Inputs that were still waiting when the run ended. */
  unapplied: number;
}

export const stages = ['registration', 'begin', 'end'] as const;
export type Stage = (typeof stages)[number];

/** The content of `summary.json`. */
export interface Summary {
  version: 1;
  status: 'completed' | 'stopped' | 'failed';
  error: string | null;
  /** The system's monotonic clock, in seconds, when model time started. Null if it never did. */
  clockOrigin: number | null;
  events: EventCounts;
  channels: ChannelCounts[];
  /** How long after its due time a distributed event reached each stage. */
  delay: Record<Stage, Statistics>;
  budget: { delay: number; exceeded: boolean } | null;
}

/** Gathers what a summary says of the events. */
export class EventTally {
  private outdated = 0;
  private readonly sources: EventCounts['sources'] = {};
  private readonly delays = { registration: new Samples(), begin: new Samples(), end: new Samples() };

  add(record: EventRecord): void {
    if (!isDistributed(record)) {
      this.outdated++;
      return;
    }
    this.sources[record.source] = (this.sources[record.source] ?? 0) + 1;
    this.delays.registration.add(record.registered - record.due);
    this.delays.begin.add(record.begin - record.due);
    this.delays.end.add(record.end - record.due);
  }

  get counts(): Pick<EventCounts, 'distributed' | 'outdated' | 'sources'> {
    return { distributed: this.delays.end.values.length, outdated: this.outdated, sources: this.sources };
  }

  get delay(): Summary['delay'] {
    const { registration, begin, end } = this.delays;
    return {
      registration: statisticsOf(registration.values),
      begin: statisticsOf(begin.values),
      end: statisticsOf(end.values),
    };
  }
}
