import { connect, createServer, type Server, type Socket } from 'node:net';
import { causeOf } from '../base/failure';
import type { Address } from '../base/address';
import {
  cannotListen,
  pieceSize,
  retryDelay,
  type DirectSockets,
  type Transport,
  type TransportListener,
} from './transport';
import { WaitingClient } from './waiting-client';

const socketOptions = { noDelay: true, keepAlive: true, keepAliveInitialDelay: 5000 };

/** Below 0 for one that is closed, and where Node does not tell. */
export function descriptorOf(socket: Socket): number {
  return (socket as { _handle?: { fd?: number } | null })._handle?.fd ?? -1;
}

abstract class TcpTransport implements Transport {
  readonly datagrams = false;
  problem: string | undefined;
  protected listener: TransportListener | undefined;
  protected socket: Socket | undefined;
  /** Below 0 unless the socket can be used directly. */
  private descriptor = -1;
  private readonly buffer = Buffer.allocUnsafeSlow(pieceSize);
  private isHeld = false;
  /** What had been read already when the transport was held. */
  private unread: Buffer | undefined;

  constructor(
    protected readonly address: Address,
    private readonly direct?: DirectSockets,
  ) {}

  abstract open(listener: TransportListener): void;
  protected abstract replacePeer(): void;

  get full(): boolean {
    return (this.socket?.writableLength ?? 0) > 0;
  }

  /** `written` has been read from the socket already. */
  protected attach(socket: Socket, written?: Buffer): void {
    this.socket = socket;
    this.problem = 'the peer closed the connection';
    this.descriptor = this.direct ? descriptorOf(socket) : -1;
    this.watch();
    socket.on('data', (bytes: Buffer) => this.take(bytes));
    if (this.isHeld) socket.pause();
    socket.on('error', (error) => (this.problem = causeOf(error)));
    socket.on('end', () => socket.destroy());
    socket.on('close', () => {
      // All that this peer wrote goes before anything of the next, even while the transport is held.
      const buffered = socket.removeAllListeners('data').read() as Buffer | null;
      const rest = Buffer.concat([this.unread, buffered].flatMap((bytes) => bytes ?? []));
      this.direct?.unwatch(this.readDirectly);
      this.socket = this.unread = undefined;
      if (rest.length > 0) this.listener?.data(rest);
      this.listener?.disconnected();
      if (this.listener) this.replacePeer();
    });
    this.listener?.connected();
    if (written?.length) this.take(written);
  }

  private watch(): void {
    if (this.descriptor >= 0 && this.socket && !this.isHeld) this.direct!.watch(this.descriptor, this.readDirectly);
  }

  private readonly readDirectly = (): void => {
    const { socket, buffer } = this;
    // What Node has read already goes first.
    const size =
      !socket || socket.destroyed || socket.readableLength > 0 ? 0 : this.direct!.read(this.descriptor, buffer);
    if (size > 0) this.take(buffer.subarray(0, size));
  };

  private take(chunk: Buffer): void {
    let bytes = this.unread ? Buffer.concat([this.unread, chunk]) : chunk;
    this.unread = undefined;
    for (; !this.isHeld; bytes = bytes.subarray(pieceSize)) {
      if (bytes.length <= pieceSize) return this.listener?.data(bytes);
      this.listener?.data(bytes.subarray(0, pieceSize));
    }
    this.unread = Buffer.from(bytes);
  }

  hold(isHeld: boolean): void {
    this.isHeld = isHeld;
    if (!isHeld) return void setImmediate(() => this.release());
    this.socket?.pause();
    this.direct?.unwatch(this.readDirectly);
  }

  private release(): void {
    if (this.unread) this.take(Buffer.alloc(0));
    if (!this.isHeld) this.socket?.resume();
    if (this.listener) this.watch();
  }

  write(bytes: Buffer): void {
    const { socket } = this;
    if (!socket?.writable) return;
    const written = this.descriptor < 0 || this.full ? 0 : this.direct!.write(this.descriptor, bytes);
    if (written === bytes.length) return;
    socket.write(bytes.subarray(written));
    if (this.full) socket.write('', () => this.listener?.drained());
  }

  close(): void {
    this.listener = undefined;
    this.direct?.unwatch(this.readDirectly);
    // Unread bytes would turn the close into a reset, which can destroy the last message, so reading goes on briefly.
    const socket = this.socket?.resume().end();
    setTimeout(() => socket?.destroy(), 200).unref();
  }
}

export class TcpClient extends TcpTransport {
  private attempt: Socket | undefined;
  private retry: NodeJS.Timeout | undefined;

  open(listener: TransportListener): void {
    this.listener = listener;
    this.problem = 'the host does not respond';
    this.connect();
  }

  private connect(): void {
    const socket = (this.attempt = connect({ ...this.address, ...socketOptions }));
    const retry = (error?: Error): void => {
      if (error) this.problem = causeOf(error);
      socket.destroy();
      this.replacePeer();
    };
    socket.once('error', retry).once('connect', () => {
      this.attempt = undefined;
      // While nothing listens on a local port, the system may pick that very port for our end, and connect us to it.
      if (socket.localPort === socket.remotePort && socket.localAddress === socket.remoteAddress) retry();
      else this.attach(socket.off('error', retry));
    });
  }

  /** Gives up this connection for a new one. */
  drop(): void {
    this.socket?.destroy();
  }

  protected replacePeer(): void {
    this.retry = setTimeout(() => this.connect(), retryDelay);
  }

  override close(): void {
    clearTimeout(this.retry);
    this.attempt?.destroy();
    super.close();
  }
}

export class TcpServer extends TcpTransport {
  private server: Server | undefined;
  /** The newest peer that came while another was connected. A restarted one may come before its old close does. */
  private next: WaitingClient | undefined;

  open(listener: TransportListener): void {
    this.listener = listener;
    this.problem = 'nobody has connected';
    this.server = createServer({ ...socketOptions, pauseOnConnect: true }, (socket) => {
      this.next?.sendAway();
      this.next = new WaitingClient(socket, (bytes) => this.listener?.turnedAway?.(bytes));
      if (!this.socket) this.replacePeer();
    });
    this.server.on('error', (error) => this.listener?.failed(cannotListen(this.address, error)));
    this.server.listen(this.address);
  }

  protected replacePeer(): void {
    const next = this.next?.admit();
    this.next = undefined;
    if (next) this.attach(next.socket, next.written);
  }

  override close(): void {
    this.server?.close();
    this.next?.sendAway();
    super.close();
  }
}
