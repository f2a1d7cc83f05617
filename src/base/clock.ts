/** Calls its function once, at or after the time it is set to. Setting it again replaces that time. */
export interface Alarm {
  /** An exact alarm rings within some tens of microseconds, and costs CPU. Any other rings within about a millisecond. */
  set(time: number, exact?: boolean): void;
  cancel(): void;
}

/** Real time, in seconds. It is monotonic. */
export interface Clock {
  now(): number;
  /** Returns at `time`, having done nothing else. It is for the last microseconds of a wait. */
  spin(time: number): void;
  /** Waiting input is always read before an alarm rings, even one that is set to the past. */
  alarm(ring: () => void): Alarm;
}
