import { fork, type ChildProcess } from 'node:child_process';
import { causeOf } from '../base/failure';
import { JournalReader, type JournalListener } from './journal';
import type { Ending, Notice, Order } from './protocol';

const pollInterval = 0.05;
/** How long an engine may take to start up, and to leave once it has been told to or has ended. */
const startTime = 60;
const leaveTime = 1.2;

export interface EngineProcessOptions {
  /** The bundle of `engine/main.ts`. */
  script: string;
  order: Order & { kind: 'run' };
  /** An open file for whatever the process prints. */
  output: number;
  /** Gets every record but the ending, and `flush` after each batch. If it throws, the run fails with that. */
  listener: JournalListener & { flush(): void };
}

/** An engine in a process of its own. Whatever its FMU does, `ending` settles, and the process is then gone. */
export class EngineProcess {
  readonly ending: Promise<Ending>;
  private readonly child: ChildProcess;
  private readonly journal: JournalReader;
  private result: Ending | undefined;
  private isStopping = false;
  private time: number | undefined;
  /** Counted in polls, so that a suspended supervisor does not take its own silence for the engine's. */
  private silence = 0;
  private leaving: NodeJS.Timeout | undefined;

  constructor(private readonly options: EngineProcessOptions) {
    const { script, order, output, listener } = options;
    this.journal = new JournalReader(order.scratch, {
      event: (record, values) => {
        if (values?.length) this.time = record.time;
        listener.event(record, values);
      },
      notice: (notice) => this.take(notice),
    });
    this.child = fork(script, {
      stdio: ['ignore', output, output, 'ipc'],
      serialization: 'advanced',
      execArgv: [],
      // Inside desktop VS Code, the program that runs us is Electron.
      env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' },
    });
    this.send(order);
    const timer = setInterval(() => this.watch(), pollInterval * 1000);
    this.ending = new Promise((resolve) => {
      const end = (how: string): void => {
        clearInterval(timer);
        while (this.read());
        clearTimeout(this.leaving);
        this.journal.close();
        resolve(this.result ?? this.unexpectedEnd(how));
      };
      this.child.once('exit', (code, signal) => end(signal ?? `exit code ${code ?? 0}`));
      this.child.once('error', (error) => end(causeOf(error)));
    });
  }

  stop(): void {
    this.isStopping = true;
    this.send({ kind: 'stop' });
    this.expectExit();
  }

  private send(order: Order): void {
    // A process that can no longer be reached is about to report its exit.
    if (this.child.connected) this.child.send(order, () => undefined);
  }

  private expectExit(): void {
    if (this.child.exitCode !== null || this.child.signalCode !== null) return;
    this.leaving ??= setTimeout(() => this.child.kill('SIGKILL'), leaveTime * 1000);
  }

  private take(notice: Notice): void {
    if (notice.kind === 'status') this.time = notice.status.time;
    if (notice.kind !== 'ended') return this.options.listener.notice(notice);
    this.result ??= notice.ending;
    this.expectExit();
  }

  private read(): boolean {
    try {
      const hasRead = this.journal.poll();
      this.options.listener.flush();
      return hasRead;
    } catch (error) {
      this.result = { status: 'failed', error: `The run cannot be recorded. ${causeOf(error)}` };
      this.stop();
      return false;
    }
  }

  private watch(): void {
    const { component, executable } = this.options.order;
    this.silence += pollInterval;
    for (let turns = 0; turns < 4 && this.read(); turns++) this.silence = 0;
    // A working engine reports every 0.1 s.
    if (this.silence <= (this.time === undefined ? startTime : component.timeouts.model + 0.2)) return;
    const hang = `${executable.name} hangs: a call has not returned within ${component.timeouts.model} s`;
    this.result ??= { status: 'failed', error: `${this.when()}${hang}. If it is only slow, raise 'timeouts.model'.` };
    this.child.kill('SIGKILL');
  }

  private when(): string {
    return this.time === undefined ? '' : `After model time ${Number(this.time.toPrecision(10))} s: `;
  }

  private unexpectedEnd(how: string): Ending {
    if (this.isStopping || how === 'SIGINT') return { status: 'stopped' };
    const who = this.time === undefined ? 'The engine did not start' : `${this.options.order.executable.name} crashed`;
    return { status: 'failed', error: `${this.when()}${who} (${how}). See model.log in the run folder.` };
  }
}
