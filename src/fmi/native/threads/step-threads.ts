import { join } from 'node:path';
import { boardMemory, StepBoard } from './step-board';

/** A board for so many steps at a time, and the threads that serve it. They end with the process. */
export class StepThreads {
  readonly board: StepBoard;
  private readonly memory;
  private count = 0;

  constructor(capacity: number) {
    this.memory = boardMemory(capacity);
    this.board = new StepBoard(this.memory);
  }

  /** Starts as many as are missing. Each inherits this thread's rounding, which an FMU may have set when it was loaded. */
  growTo(count: number): void {
    const { Worker } = process.getBuiltinModule('node:worker_threads');
    for (; this.count < count; this.count++) {
      try {
        // The board's owner takes the steps of a thread that fails to start.
        new Worker(join(__dirname, 'step-thread.js'), { workerData: this.memory }).on('error', () => undefined).unref();
      } catch {
        continue;
      }
    }
  }
}
