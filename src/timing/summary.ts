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
  /** On an acknowledged channel that sends: the seconds that answers took, and the clock's time after the slowest. */
  answers?: { count: number; total: number; max: number; maxAt: number };
}

/** What a report must know of the component that ran. */
export interface Setup {
  name: string;
  start: number;
  speed: number;
  /** The interval is the horizon or the period. */
  sync: { mode: 'predictive' | 'periodic'; interval: number };
  /** Those of `data.csv`. Texts and arrays are of the kind `other`. */
  variables: { name: string; kind: 'continuous' | 'discrete' | 'other'; unit?: string }[];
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
  /** Each with the delay, at the end of distribution, of the events that came or went on it. */
  channels: (ChannelCounts & { delay?: Statistics })[];
  /** How long after its due time a distributed event reached each stage. */
  delay: Record<Stage, Statistics>;
  budget: { delay: number; exceeded: boolean } | null;
  /** Absent for a run that was cut off. */
  setup?: Setup;
}

/** Gathers what a summary says of the events. */
export class EventTally {
  private outdated = 0;
  private readonly sources: EventCounts['sources'] = {};
  private readonly delays = { registration: new Samples(), begin: new Samples(), end: new Samples() };

  /** The delays at the end, for each pair of a channel that brought an event and channels that sent for it. */
  private readonly byRoute = new Map<string, { channel: string; sent: string[]; delays: Samples }>();

  add(record: EventRecord): void {
    if (!isDistributed(record)) {
      this.outdated++;
      return;
    }
    this.sources[record.source] = (this.sources[record.source] ?? 0) + 1;
    this.delays.registration.add(record.registered - record.due);
    this.delays.begin.add(record.begin - record.due);
    this.delays.end.add(record.end - record.due);
    const { channel, sent } = record;
    const key = `${sent}|${channel}`;
    if (!this.byRoute.has(key)) this.byRoute.set(key, { channel, sent: sent.split(' '), delays: new Samples() });
    this.byRoute.get(key)!.delays.add(record.end - record.due);
  }

  withDelays(channels: ChannelCounts[]): Summary['channels'] {
    return channels.map((counts, i) => {
      const own = new Samples();
      for (const { channel, sent, delays } of this.byRoute.values())
        if (channel === counts.name || sent.includes(String(i + 1))) for (const delay of delays.values) own.add(delay);
      return { ...counts, delay: statisticsOf(own.values) };
    });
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
