import { Failure } from '../base/failure';
import { significant } from '../base/value';
import type { Asked, EngineKind, Order, Questions, Task } from '../engine/protocol';
import { cancellable } from '../fmi/archive/preparation';
import { JournalReader, type JournalListener } from '../records/journal/journal-reader';
import { failureAt, type Ending, type Notice } from '../records/journal/notices';
import { EngineChild } from './engine-child';

/** A run is disturbed as seldom as its records allow. The rows of an offline simulation or of a test are taken as they come. */
const pollIntervals = { run: 0.1, simulate: 0.005, test: 0.005 };
/** While an answer is awaited. */
const answerInterval = 0.004;
/** How long an engine may take to start up, and to leave once it has been told to or has ended. */
const startTime = 60;
const leaveTime = 1.2;

/** Gets every record but the ending, and `flush` after each batch. If it throws, the task fails with that. */
export type EngineListener = JournalListener & { flush(): void };

export interface EngineOptions {
  /** The bundle of `engine/start.ts`. */
  engineScript: string;
  /** Stops the task in good order. */
  signal?: AbortSignal;
  /** One that has been launched already, as `launch` would. */
  early?: EngineChild;
}

/** An engine in a process of its own, for one task or for several turns. Whatever its FMU does, `perform` settles. */
export class EngineProcess {
  readonly scratch: string;
  /** Where the FMU must be unpacked, so that the libraries beside its binary are found. */
  readonly fmuFolder: string;
  /** Hears the notices too, before the task's listener. */
  onNotice: ((notice: Notice) => void) | undefined;
  /** Likewise the rows. */
  onRow: EngineListener['row'];
  /** Gives what is sent in the place of an order. */
  divert: ((order: Order) => Order) | undefined;
  /** It was killed because a call of its FMU did not return. */
  hasHung = false;
  private readonly child: EngineChild;
  private result: Ending | undefined;
  private isStopping = false;
  private time: number | undefined;
  private leaving: NodeJS.Timeout | undefined;
  /** Reads the journal now. It is there while the task goes on. */
  private poll: (() => void) | undefined;
  private hurry: NodeJS.Timeout | undefined;
  private lastQuestion = 0;
  /** Ends `perform`, in a task that is a turn. */
  private endTurn: (() => void) | undefined;
  private readonly onAbort = (): void => this.stop();
  private readonly unanswered = new Map<number, (answer: { result?: unknown; refusal?: string }) => void>();

  /** Whatever happens, `close` must be called. */
  constructor(private readonly options: EngineOptions) {
    this.child = options.early ?? new EngineChild();
    this.scratch = this.child.scratch;
    this.fmuFolder = this.child.fmuFolder;
    options.signal?.addEventListener('abort', this.onAbort);
  }

  /** Lends an engine to `use`. Afterwards its process and its files are gone. */
  static async lend<T>(options: EngineOptions, use: (engine: EngineProcess) => Promise<T>): Promise<T> {
    const engine = new EngineProcess(options);
    try {
      return await cancellable(options.signal, () => use(engine));
    } finally {
      await engine.close();
    }
  }

  async close(): Promise<void> {
    this.options.signal?.removeEventListener('abort', this.onAbort);
    await this.child.close();
    clearTimeout(this.leaving);
  }

  /** Starts the process, which takes a while, so it pays to do this before the task is ready. `output` is an open file for what it prints. */
  launch(output: number, kind: EngineKind): void {
    const launched = this.child.process ?? this.child.launch(this.options.engineScript, output, kind);
    launched.on('message', (error: string) => (this.result ??= { status: 'failed', error }));
  }

  async perform(task: Task, listener: EngineListener): Promise<Ending> {
    if (this.options.signal?.aborted) return { status: 'stopped' };
    if (task.turn !== undefined) this.result = this.time = undefined;
    const journal = new JournalReader(task.turn ?? this.scratch, {
      event: (record, values) => {
        if (values?.length) this.time = record.time;
        listener.event?.(record, values);
      },
      row: (cells) => {
        this.time = cells[0] as number;
        this.onRow?.(cells);
        listener.row?.(cells);
      },
      rows:
        listener.rows &&
        ((cells, width) => {
          this.time = cells.at(-width);
          listener.rows!(cells, width);
        }),
      notice: (notice) => this.take(notice, listener),
    });
    // Counted in polls, so that a suspended supervisor does not take its own silence for the engine's.
    let silence = 0;
    const pollInterval = pollIntervals['test' in task && task.test ? 'test' : task.kind];
    const poll = (this.poll = (): void => {
      for (let turns = 0; turns < 16 && this.read(journal, listener); turns++) silence = 0;
    });
    const timer = setInterval(() => {
      silence += pollInterval;
      poll();
      // A working engine reports at least every 0.25 s.
      if (silence > (this.time === undefined ? startTime : task.timeout + 0.4)) this.killHanging(task);
    }, pollInterval * 1000);

    this.send(task);
    const how = await new Promise<string>((resolve) => {
      void this.child.exit!.then(resolve);
      if (task.turn !== undefined) this.endTurn = () => resolve('');
    });
    clearInterval(timer);
    while (this.read(journal, listener));
    journal.close();
    this.poll = undefined;
    for (const id of this.unanswered.keys()) this.takeAnswer(id, {});
    return this.result ?? this.unexpectedEnd(task, how);
  }

  /** Stops the task in good order, and has it end as failed. It does nothing to a task that has ended. */
  fail(error: string): void {
    if (this.result) return;
    this.result = { status: 'failed', error };
    this.stop();
  }

  private stop(): void {
    this.isStopping = true;
    this.send({ kind: 'stop' });
    this.expectExit();
  }

  send(order: Order): void {
    // A process that can no longer be reached is about to report its exit.
    if (this.child.process?.connected) this.child.process.send(this.divert?.(order) ?? order, () => undefined);
  }

  /** Resolves with undefined if the task is not going on, or ends before it has answered. A refusal is a `Failure`. */
  ask<About extends keyof Questions>(
    about: About,
    given: Questions[About]['given'],
  ): Promise<Questions[About]['answer'] | undefined> {
    if (!this.poll) return Promise.resolve(undefined);
    const id = ++this.lastQuestion;
    this.send({ kind: 'ask', id, about, given } as Asked);
    this.hurry ??= setInterval(this.poll, answerInterval * 1000);
    return new Promise((resolve, reject) =>
      this.unanswered.set(id, ({ result, refusal }) =>
        refusal === undefined ? resolve(result as Questions[About]['answer']) : reject(new Failure(refusal)),
      ),
    );
  }

  private takeAnswer(id: number, answer: { result?: unknown; refusal?: string }): void {
    this.unanswered.get(id)?.(answer);
    this.unanswered.delete(id);
    if (this.unanswered.size > 0) return;
    clearInterval(this.hurry);
    this.hurry = undefined;
  }

  private expectExit(): void {
    this.leaving ??= setTimeout(() => this.child.kill(), leaveTime * 1000);
  }

  private take(notice: Notice, listener: EngineListener): void {
    if (notice.kind === 'status') this.time = Math.max(notice.status.time, this.time ?? -Infinity);
    if (notice.kind === 'answer') return this.takeAnswer(notice.id, notice);
    this.onNotice?.(notice);
    if (notice.kind !== 'ended') return listener.notice(notice);
    this.result ??= notice.ending;
    if (this.endTurn) this.endTurn();
    else this.expectExit();
  }

  private read(journal: JournalReader, listener: EngineListener): boolean {
    try {
      const hasRead = journal.poll();
      listener.flush();
      return hasRead;
    } catch (error) {
      this.result = { status: 'failed', error: failureAt(undefined, error) };
      this.stop();
      return false;
    }
  }

  private killHanging({ kind, executable, timeout }: Task): void {
    const setting = kind === 'run' ? "'timeouts.model'" : '--timeout';
    const error = `${this.when()}${executable.name} hangs: a call has not returned within ${timeout} s. If it is only slow, raise ${setting}.`;
    this.result ??= { status: 'failed', error };
    this.hasHung = true;
    this.child.kill();
  }

  private when(): string {
    return this.time === undefined ? '' : `After model time ${significant(this.time, 10)} s: `;
  }

  private unexpectedEnd({ kind, executable }: Task, how: string): Ending {
    if (this.isStopping || how === 'SIGINT') return { status: 'stopped' };
    const who = this.time === undefined ? 'The engine did not start' : `${executable.name} crashed`;
    return {
      status: 'failed',
      error: `${this.when()}${who} (${how}).${kind === 'run' ? ' See model.log in the run folder.' : ''}`,
    };
  }
}
