import { koffi } from '../../base/native/koffi';
import type { DirectSockets } from '../../channels/transport';

const [pollIn, dontWait, noSignal] = [1, 0x40, 0x4000];

/**
 * Waits for, reads and writes sockets with Linux's own calls. A timer of Node takes whole milliseconds, and on the cold
 * caches after a sleep, its way to and from a socket takes longer than all of the engine's work.
 */
export class LinuxSockets implements DirectSockets {
  private readonly own = koffi.load(null);
  private readonly poll = this.own.func('int ppoll(void *, unsigned long, void *, void *)');
  private readonly receive = this.own.func('int recv(int, void *, size_t, int)');
  private readonly send = this.own.func('int send(int, void *, size_t, int)');
  /** It has input when anything that Node watches has. */
  private readonly loop = this.own.func('int uv_backend_fd(void *)')(
    this.own.func('void *uv_default_loop()')(),
  ) as number;
  private readonly watchers = new Map<() => void, number>();
  private readers: (() => void)[] = [];
  /** A struct pollfd for each watcher and for the loop, and a struct timespec. */
  private polled = Int32Array.of(this.loop, pollIn);
  private readonly time = new Int32Array(4);

  read(descriptor: number, into: Buffer): number {
    return this.receive(descriptor, into, into.length, dontWait) as number;
  }

  write(descriptor: number, bytes: Buffer): number {
    return Math.max(0, this.send(descriptor, bytes, bytes.length, dontWait | noSignal) as number);
  }

  watch(descriptor: number, onInput: () => void): void {
    this.watchers.set(onInput, descriptor);
    this.list();
  }

  unwatch(onInput: () => void): void {
    if (this.watchers.delete(onInput)) this.list();
  }

  private list(): void {
    this.readers = [...this.watchers.keys()];
    this.polled = Int32Array.from([...this.watchers.values(), this.loop].flatMap((it) => [it, pollIn]));
  }

  readonly nap = (seconds: number): void => {
    const { polled, readers, time } = this;
    time[2] = seconds * 1e9;
    if ((this.poll(polled, readers.length + 1, time, null) as number) <= 0) return;
    for (let i = 0; i < readers.length; i++) if (polled[2 * i + 1]! >> 16) readers[i]!();
  };
}

/** Undefined where Node's own have to do. */
export function linuxSockets(): LinuxSockets | undefined {
  try {
    return process.platform === 'linux' ? new LinuxSockets() : undefined;
  } catch {
    // A program that hides its event loop costs only some speed.
    return undefined;
  }
}
