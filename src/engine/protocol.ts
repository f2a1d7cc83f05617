// What the supervisor tells an engine. The answers go through the journal. No other file of `engine` may be imported from outside.
import type { Diagnostic } from '../base/diagnostic';
import type { Executable } from '../fmi/archive/executable';
import type { InterfaceKind } from '../fmi/description/description';
import type { Assignment, Experiment } from '../fmi/instance';
import type { Component } from '../mapping/resolve/component';
import type { Refreshed } from '../simulation/model-exchange/equations';
import type { SolverSettings } from '../solver/settings';
import type { TestPlan } from '../testing/plan';
import type { Asked } from './live/questions';
import type { LoopPlan } from './loop/loop-plan';
import type { OfflinePlan } from './virtual-time/offline-run';

export type * from './live/debugging';
export type { Asked, Questions } from './live/questions';
export type { Column, LoopPlan, LoopPlant, Peer } from './loop/loop-plan';

export interface SimulationPlan extends OfflinePlan {
  kind: InterfaceKind;
  experiment: Experiment;
  solver: SolverSettings;
  refreshed: Refreshed;
  warnings: Diagnostic[];
}

/** One plant's part in a test in real time. Its rows have the component's variables at these `slots`. */
export interface PlantTest extends Pick<TestPlan, 'steps' | 'seed' | 'spacing'> {
  plant: number;
  slots: number[];
}

/** Which tasks an engine can take: those of a kind, except that the simulation of a `model` alone has its own. */
export type EngineKind = Task['kind'] | 'model';

export type Task = {
  executable: Executable;
  /** How long one call of the FMU may take, in seconds. */
  timeout: number;
  /** Present if the engine is to stay for a further task: the folder for the journal of this one. */
  turn?: string;
} & (
  | {
      kind: 'run';
      component: Component;
      /** It opens its channels, but sends nothing before the order `release`. */
      isHeld?: boolean;
      test?: PlantTest;
    }
  | { kind: 'simulate'; plan: SimulationPlan }
  /** With several plants, `executable` only holds theirs, as its members. */
  | { kind: 'run' | 'simulate'; loop: LoopPlan }
);

/** From the supervisor to the engine's process, over its IPC channel. */
export type Order =
  | Task
  | { kind: 'stop' }
  | { kind: 'release' }
  | { kind: 'set'; assignment: Assignment }
  | { kind: 'step'; step: number }
  | { kind: 'pause'; isPaused: boolean }
  /** Further orders lie in the mailbox. */
  | { kind: 'mail' }
  | Asked;

/** A task in progress. It records its own ending, whatever happens. */
export interface Job {
  run(): void;
  /** Ends it early, but in good order. */
  stop(): void;
  release?(): void;
  /** Gives an input or a tunable parameter a value, in a job that runs in real time. */
  set?(assignment: Assignment): void;
  /** Begins a step of its test that has waited for a condition. */
  beginStep?(step: number): void;
  ask?(asked: Asked): void;
  /** Model time stands still while it is paused. Only a loop with the built-in controller can do that. */
  setPaused?(isPaused: boolean): void;
  readMail?(): void;
}
