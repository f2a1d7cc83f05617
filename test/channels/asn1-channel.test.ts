import assert from 'node:assert/strict';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { connect } from 'node:net';
import { asn1Channel } from '../../src/channels/protocols';
import { sleep, until } from '../support/assertions';
import { freePort, hex, listen } from '../support/peer';

const int = [{ pin: 'n', type: { name: 'INT' } }];
let toClose = [];

function open(role, port, plan) {
  const channel = asn1Channel({
    protocol: 'asn1-tcp',
    role,
    address: { host: '127.0.0.1', port },
    send: [],
    receive: [],
    ...plan,
  });
  const seen = { connected: 0, disconnected: 0, changed: 0, received: [], rejected: [], failure: undefined };
  channel.open({
    connected: () => seen.connected++,
    disconnected: () => seen.disconnected++,
    changed: () => seen.changed++,
    received: (messages) => seen.received.push(...messages.flat()),
    rejected: (reason) => seen.rejected.push(reason),
    failed: (failure) => (seen.failure = failure.message),
  });
  toClose.push(channel);
  return { channel, seen };
}

async function server(options = {}) {
  const peer = await listen(options);
  toClose.push(peer);
  return peer;
}

async function client(port) {
  await sleep(20);
  const socket = connect({ port, host: '127.0.0.1', noDelay: true });
  const chunks = [];
  socket.on('data', (bytes) => chunks.push(bytes)).on('error', () => {});
  toClose.push({ close: () => socket.destroy() });
  await once(socket, 'connect');
  return { socket, bytes: () => Buffer.concat(chunks) };
}

async function udpPeer() {
  const socket = createSocket('udp4');
  const datagrams = [];
  socket.on('message', (bytes, from) => datagrams.push({ bytes, port: from.port }));
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  toClose.push(socket);
  return { port: socket.address().port, datagrams, send: (text, port) => socket.send(hex(text), port, '127.0.0.1') };
}

describe('channels on real sockets', () => {
  afterEach(async () => {
    for (const item of toClose) await item.close();
    toClose = [];
  });

  describe('over TCP', () => {
    it('keeps trying until the peer listens, then takes split and coalesced messages', async () => {
      const port = await freePort();
      const { channel, seen } = open('connect', port, { send: int, receive: int });
      await until(() => channel.problem === 'nothing listens there');
      const peer = await server({ port });
      await until(() => seen.connected && peer.sockets.length);
      channel.send([258]);
      for (const part of ['43', '00', '01 430002 4300', '03']) {
        peer.sockets[0].write(hex(part));
        await sleep(5);
      }
      await until(() => seen.received.length === 3);
      assert.deepEqual([seen.received, peer.bytes], [[1, 2, 3], hex('430102')]);
    });

    for (const role of ['connect', 'listen']) {
      const pair = async (plan) => {
        const peer = role === 'connect' && (await server());
        const port = peer ? peer.port : await freePort();
        const ours = open(role, port, plan);
        const remote = peer ? undefined : await client(port);
        await until(() => ours.seen.connected && (remote || peer.sockets.length));
        return { ...ours, ...(remote ?? { socket: peer.sockets[0], bytes: () => peer.bytes }) };
      };

      it(`waits for the empty message after each of its own, and not for values (${role})`, async () => {
        const { channel, seen, socket } = await pair({ acknowledged: true, send: int, receive: int });
        channel.send([1]);
        socket.write(hex('430005'));
        await until(() => seen.received.length);
        assert.equal(channel.waitingFor, 'answer');
        socket.write(hex('05'));
        await until(() => seen.changed);
        assert.equal(channel.waitingFor, undefined);
      });

      it(`asks for the current values once, where it only receives (${role})`, async () => {
        const { channel, seen, socket, bytes } = await pair({ acknowledged: true, receive: int });
        assert.equal(channel.waitingFor, 'answer');
        socket.write(hex('430001 430002'));
        await until(() => seen.received.length === 2);
        await sleep(20);
        assert.deepEqual([channel.waitingFor, bytes()], [undefined, hex('05')]);
      });
    }

    it('never joins half a message from an old connection to a new one', async () => {
      const peer = await server({
        onConnect: (socket) => (peer.sockets.length === 1 ? socket.end(hex('4301')) : socket.write(hex('430002'))),
      });
      const { seen } = open('connect', peer.port, { receive: int });
      await until(() => seen.received.length);
      assert.deepEqual([seen.received, seen.rejected.length, seen.disconnected, seen.connected], [[2], 1, 1, 2]);
    });

    it('serves one peer at a time, and the next when that one leaves', async () => {
      const port = await freePort();
      const { seen } = open('listen', port, { receive: int });
      const [first, second] = [await client(port), await client(port)];
      second.socket.write(hex('430002'));
      await sleep(20);
      first.socket.end(hex('430001'));
      await until(() => seen.received.length === 2);
      assert.deepEqual(seen.received, [1, 2]);
    });

    it('has no room while the peer does not read, and says when it has again', async () => {
      const peer = await server({ onConnect: (socket) => socket.pause() });
      const { channel, seen } = open('connect', peer.port, { send: [{ pin: 's', type: { name: 'STRING' } }] });
      await until(() => seen.connected && peer.sockets.length);
      for (let i = 0; i < 2000 && !channel.waitingFor; i++) channel.send([Buffer.alloc(60_000)]);
      assert.equal(channel.waitingFor, 'room');
      peer.sockets[0].resume();
      await until(() => seen.changed);
      assert.equal(channel.waitingFor, undefined);
    });

    it("answers as a wrapper would, where it is the 'answering' end", async () => {
      const [inPort, outPort] = [await freePort(), await freePort()];
      open('listen', inPort, { answering: true, receive: int });
      const { seen } = open('listen', outPort, { answering: true, send: int });
      const [sender, asker] = [await client(inPort), await client(outPort)];
      sender.socket.write(hex('430001 430002'));
      await until(() => sender.bytes().length === 2);
      assert.deepEqual([sender.bytes(), seen.connected], [hex('0505'), 0]);
      asker.socket.write(hex('05'));
      await until(() => seen.connected === 1);
    });
  });

  describe('over UDP', () => {
    const protocol = 'asn1-udp';

    it('sends to its address, and takes replies', async () => {
      const peer = await udpPeer();
      const { channel, seen } = open('connect', peer.port, { protocol, send: int, receive: int });
      await until(() => seen.connected);
      channel.send([7]);
      await until(() => peer.datagrams.length);
      peer.send('430008', peer.datagrams[0].port);
      await until(() => seen.received.length);
      assert.deepEqual([peer.datagrams[0].bytes, seen.received], [hex('430007'), [8]]);
    });

    it('listens, takes several messages from one datagram, and rejects a short one alone', async () => {
      const [peer, port] = [await udpPeer(), await freePort()];
      const { seen } = open('listen', port, { protocol, receive: int });
      await until(() => seen.connected);
      for (const datagram of ['430001 430002', '4300', '430003']) peer.send(datagram, port);
      await until(() => seen.received.length === 3);
      assert.deepEqual([seen.received, seen.rejected.length], [[1, 2, 3], 1]);
    });

    it('as a listener, sends to whoever wrote', async () => {
      const [peer, port] = [await udpPeer(), await freePort()];
      const { channel, seen } = open('listen', port, { protocol, send: int, receive: int });
      await sleep(30);
      assert.equal(channel.waitingFor, 'connection');
      await until(() => (peer.send('430001', port), seen.connected));
      channel.send([9]);
      await until(() => peer.datagrams.length);
      assert.deepEqual(peer.datagrams[0].bytes, hex('430009'));
    });

    it('repeats an acknowledged message until it is answered', async () => {
      const peer = await udpPeer();
      const { channel, seen } = open('connect', peer.port, { protocol, acknowledged: true, send: int });
      await until(() => seen.connected);
      channel.send([7]);
      await until(() => peer.datagrams.length >= 2);
      peer.send('05', peer.datagrams[1].port);
      await until(() => channel.waitingFor === undefined);
      assert.deepEqual(peer.datagrams[1].bytes, hex('430007'));
    });

    it('fails on a port that is in use', async () => {
      const { seen } = open('listen', (await udpPeer()).port, { protocol, receive: int });
      await until(() => seen.failure);
      assert.match(seen.failure, /the port is in use/);
    });
  });
});
