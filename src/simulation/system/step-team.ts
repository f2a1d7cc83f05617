import { availableParallelism } from 'node:os';
import { performance } from 'node:perf_hooks';
import { StepThreads } from '../../fmi/native/threads/step-threads';
import type { Member } from '../model';

// In milliseconds.
/** Waking another thread takes about half of this. */
const leastCost = 0.1;
/** Threads start once they would have saved about the time that their start takes. */
const startCost = 30;

/** A member that changes its core finds the caches cold, which can cost this share of its step. */
const leastShare = 0.1;
/** Steps that are too cheap for threads are timed only once in so many. */
const timedEvery = 64;
/** Means are over about so many timed steps, since many FMUs work hard only in one step of several. */
const memory = 100;

export interface TeamMember {
  model: Member;
  /** Another thread may take its steps. */
  isPortable: boolean;
}

const sumOf = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0);

interface Stumble {
  index: number;
  error: unknown;
}

/**
 * Takes a system's members through a step, the costly ones side by side. Only the one call of a portable member goes to
 * another thread. All else stays on this one, and the other members keep their order, since they may share a state.
 */
export class StepTeam<Own extends TeamMember> {
  /** The member that has failed. Those after it count as not having stepped. */
  failed = Infinity;
  /** The mean milliseconds of each member's step, and those that threads save of a step. */
  private readonly costs: number[];
  private gain = 0;
  private timedSteps = 0;
  /** Those that are handed over, the costliest first. */
  private handed: number[] = [];
  private untimedSteps = 0;
  private missedGain = 0;
  private readonly cores = availableParallelism();
  private threads: StepThreads | undefined;

  constructor(
    private readonly members: readonly Own[],
    private readonly bring: (member: Own) => void,
  ) {
    this.costs = members.map(() => 0);
  }

  /** `bring` must take each member to `time`. */
  stepTo(time: number): void {
    const { members, threads } = this;
    if (this.untimedSteps > 0) {
      this.untimedSteps--;
      for (const member of members) this.bring(member);
      return;
    }

    const steps = this.handed.flatMap((index) => {
      const call = members[index]!.model.stepping!.portableStep(time);
      return call ? { index, call } : [];
    });
    const [calls, away] = [steps.map(({ call }) => call), steps.map(({ index }) => index)];
    const durations = members.map(() => 0);
    threads?.board.post(calls);
    const own = this.bringEach((index) => !away.includes(index), durations);
    threads?.board.collect(calls).forEach((duration, i) => (durations[away[i]!] = duration));
    // Of two members that fail in one step, the first is named, as it would be without threads.
    const stumble =
      this.bringEach((index) => away.includes(index) && index < (own?.index ?? Infinity), durations) ?? own;
    if (stumble) {
      this.failed = stumble.index;
      throw stumble.error;
    }
    this.plan(durations);
  }

  /** Up to one that fails. Adds the time of each to its duration. */
  private bringEach(isDue: (index: number) => boolean, durations: number[]): Stumble | undefined {
    for (const [index, member] of this.members.entries()) {
      if (!isDue(index)) continue;
      const began = performance.now();
      try {
        this.bring(member);
      } catch (error) {
        return { index, error };
      }
      durations[index]! += performance.now() - began;
    }
    return undefined;
  }

  private plan(durations: readonly number[]): void {
    const { members, costs, cores } = this;
    const weight = 1 / Math.min(++this.timedSteps, memory);
    durations.forEach((duration, i) => (costs[i]! += weight * (duration - costs[i]!)));
    const costly = [...costs.keys()].filter((i) => members[i]!.isPortable && costs[i]! >= leastCost);
    const [total, portable] = [sumOf(durations), costly.map((i) => durations[i]!)];
    const gain = total - Math.max(total - sumOf(portable), total / cores, ...portable);
    this.gain += weight * (gain - this.gain);
    this.missedGain += gain;

    const pays = this.gain >= Math.max(leastCost, leastShare * sumOf(costs)) && this.missedGain >= startCost;
    this.handed = pays ? costly.sort((a, b) => costs[b]! - costs[a]!) : [];
    if (pays) (this.threads ??= new StepThreads(members.length)).growTo(Math.min(costly.length, cores - 1));
    else if (costly.length === 0) this.untimedSteps = timedEvery - 1;
  }
}
