import { connect, createServer, type Server, type Socket } from 'node:net';
import { causeOf } from '../base/failure';
import type { Address } from '../mapping/component';
import { cannotListen, retryDelay, type Transport, type TransportListener } from './transport';

const socketOptions = { noDelay: true, keepAlive: true, keepAliveInitialDelay: 5000 };

abstract class TcpTransport implements Transport {
  readonly datagrams = false;
  problem: string | undefined;
  protected listener: TransportListener | undefined;
  protected socket: Socket | undefined;

  constructor(protected readonly address: Address) {}

  abstract open(listener: TransportListener): void;
  protected abstract replacePeer(): void;

  get full(): boolean {
    return (this.socket?.writableLength ?? 0) > 0;
  }

  protected attach(socket: Socket): void {
    this.socket = socket;
    this.problem = 'the peer closed the connection';
    socket.on('data', (bytes: Buffer) => this.listener?.data(bytes));
    socket.on('error', (error) => (this.problem = causeOf(error)));
    socket.on('end', () => socket.destroy());
    socket.on('close', () => {
      this.socket = undefined;
      this.listener?.disconnected();
      if (this.listener) this.replacePeer();
    });
    this.listener?.connected();
  }

  write(bytes: Buffer): void {
    this.socket?.write(bytes);
    if (this.full) this.socket?.write('', () => this.listener?.drained());
  }

  close(): void {
    this.listener = undefined;
    // Unread bytes would turn the close into a reset, which can destroy the last message, so reading goes on briefly.
    const socket = this.socket?.end();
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
  private next: Socket | undefined;

  open(listener: TransportListener): void {
    this.listener = listener;
    this.problem = 'nobody has connected';
    this.server = createServer({ ...socketOptions, pauseOnConnect: true }, (socket) => {
      this.next?.destroy();
      this.next = socket.on('error', () => socket.destroy());
      if (!this.socket) this.replacePeer();
    });
    this.server.on('error', (error) => this.listener?.failed(cannotListen(this.address, error)));
    this.server.listen(this.address);
  }

  protected replacePeer(): void {
    const { next } = this;
    this.next = undefined;
    if (next && !next.destroyed) this.attach(next.resume());
  }

  override close(): void {
    this.server?.close();
    this.next?.destroy();
    super.close();
  }
}
