import { once } from 'node:events';
import { createServer } from 'node:net';

export const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');

/** As `onData`, it answers each message as a generated wrapper does. */
export const acknowledge = (_, socket) => socket.write(hex('05'));

/** A TCP server on loopback that keeps what it gets. `onData` and `onConnect` may answer. */
export async function listen({ port = 0, onData = undefined, onConnect = undefined } = {}) {
  const sockets = [];
  const chunks = [];
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.push(socket);
    socket.on('error', () => {});
    socket.on('data', (bytes) => {
      chunks.push(bytes);
      onData?.(bytes, socket);
    });
    onConnect?.(socket);
  });
  await once(server.listen(port, '127.0.0.1').unref(), 'listening');
  const bound = server.address().port;
  return {
    port: bound,
    address: `127.0.0.1:${bound}`,
    sockets,
    chunks,
    get bytes() {
      return Buffer.concat(chunks);
    },
    async close() {
      for (const socket of sockets) socket.destroy();
      await once(server.close(), 'close');
    },
  };
}

export async function freePort() {
  const peer = await listen();
  await peer.close();
  return peer.port;
}
