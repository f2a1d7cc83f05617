import { Samples } from '../../base/statistics';
import { isDistributed, type EventRecord } from '../../records/run-folder/event-record';
import { Track } from './track';

export type EventTrackName = 'begin' | 'end' | 'prediction' | 'inputs' | 'modelEvents';

/** What the scope draws of a run's events: their delays in milliseconds, and marks, whose values mean nothing. */
export class EventTracks {
  readonly tracks: Record<EventTrackName, Track>;
  private readonly times: Samples;
  private latest = -Infinity;

  /** `expected` is the number of events, if that is known. */
  constructor(expected?: number) {
    this.times = new Samples(expected);
    const delays = (): Track => new Track(this.times, expected);
    this.tracks = {
      begin: delays(),
      end: delays(),
      prediction: delays(),
      inputs: new Track(),
      modelEvents: new Track(),
    };
  }

  add(record: EventRecord): void {
    if (!isDistributed(record) || record.source === 'sample') return;
    const { tracks } = this;
    const { source, due } = record;
    // Times that were read approximately may be out of order in their last digit.
    const time = (this.latest = record.time > this.latest ? record.time : this.latest);
    this.times.add(time);
    tracks.begin.push(1000 * (record.begin - due));
    tracks.end.push(1000 * (record.end - due));
    tracks.prediction.push(1000 * (record.registered - record.predicted));
    if (source === 'input') tracks.inputs.add(time, 0);
    if (source === 'state-event' || source === 'time-event' || source === 'step-event') tracks.modelEvents.add(time, 0);
  }
}
