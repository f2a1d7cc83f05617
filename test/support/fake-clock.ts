/** Time passes only in `advance`, and where a test spends it. */
export class FakeClock {
  time = 1000;
  private readonly alarms = new Set<{ at: number; ring: () => void; isInput: boolean }>();

  now() {
    return this.time;
  }

  spin(time) {
    this.time = Math.max(this.time, time);
  }

  alarm(ring, isInput = false) {
    const entry = { at: 0, ring, isInput };
    return {
      set: (at) => void this.alarms.add(Object.assign(entry, { at })),
      cancel: () => void this.alarms.delete(entry),
    };
  }

  /** Something arrives from outside. Like a socket's data, it goes before any alarm that is due as well. */
  at(time, happen) {
    this.alarm(happen, true).set(time);
  }

  advance(seconds) {
    const end = this.time + seconds;
    for (;;) {
      const byTime = [...this.alarms].sort((a, b) => (a.at === b.at ? 0 : a.at - b.at));
      const next = byTime.find(({ at, isInput }) => isInput && at <= this.time) ?? byTime[0];
      if (!next || next.at > end || this.time > end) break;
      this.alarms.delete(next);
      this.time = Math.max(this.time, next.at);
      next.ring();
    }
    this.time = Math.max(this.time, end);
  }
}
