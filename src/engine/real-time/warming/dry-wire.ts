import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';
import { descriptorOf } from '../../../channels/tcp';
import type { DirectSockets } from '../../../channels/transport';

/** Both ends of a connection on loopback, which Node neither reads nor waits for. */
async function connectedPair(): Promise<[Socket, Socket]> {
  const server = createServer({ pauseOnConnect: true }).listen(0, '127.0.0.1');
  try {
    await once(server, 'listening');
    const near = connect({ host: '127.0.0.1', port: (server.address() as AddressInfo).port, noDelay: true });
    const [[far]] = (await Promise.all([once(server, 'connection'), once(near, 'connect')])) as [[Socket], unknown];
    for (const end of [near, far]) end.on('error', () => undefined).unref();
    return [near, far];
  } finally {
    server.close();
  }
}

/** Gives a function that passes a byte through the system's TCP, whose code grows cold like our own. */
export async function dryWire(direct: DirectSockets): Promise<() => void> {
  const [near, far] = await connectedPair();
  const [byte, room] = [Buffer.alloc(1), Buffer.alloc(64)];
  return () => {
    const [from, to] = [descriptorOf(near), descriptorOf(far)];
    if (from < 0 || to < 0) return;
    direct.write(from, byte);
    direct.read(to, room);
  };
}
