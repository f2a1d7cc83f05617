import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { payloadsOf } from '../../src/channels/mqtt/payloads';
import { loadMapping } from '../../src/mapping/check';
import { until } from '../support/assertions';
import { entries, newFolder, writeFile, writeMapping } from '../support/files';
import { freePort, hex } from '../support/peer';
import { startRun } from '../support/running';

const brokers = [];

/** Debian's mosquitto, on loopback. */
async function startBroker(port, settings = 'allow_anonymous true') {
  const config = writeFile(
    'mosquitto.conf',
    `user ${userInfo().username}\nlistener ${port} 127.0.0.1\nset_tcp_nodelay true\n${settings}\n`,
  );
  const broker = spawn('mosquitto', ['-c', config], {
    env: { PATH: `${process.env.PATH}:/usr/sbin` },
    timeout: 60_000,
  });
  let log = '';
  broker.stderr.on('data', (text) => (log += text));
  brokers.push(broker);
  await until(() => log.includes(' running'), 'the broker');
  return broker;
}

const tool = (name, port, args, input = undefined) =>
  execFileSync(`mosquitto_${name}`, ['-h', '127.0.0.1', '-p', String(port), ...args], { input, timeout: 10_000 });
const publish = (port, payload) => tool('pub', port, ['-t', 'in', '-q', '1', '-s'], payload);
const retained = (port) => tool('sub', port, ['-t', 'out', '-C', '1', '-N']);

const mirror = (port, mqtt = {}) =>
  writeMapping('Mirror', {
    channels: [
      {
        protocol: 'mqtt',
        connect: `127.0.0.1:${port}`,
        mqtt: { publish: 'out', subscribe: 'in', ...mqtt },
        send: entries('realOut', 'booleanOut'),
        receive: entries('realIn', 'booleanIn'),
      },
    ],
  });

describe('mqtt', () => {
  afterEach(() => brokers.splice(0).forEach((broker) => broker.kill()));

  it("carries FORTE's encoding, rejects half a message, and sends the current values after the broker's restart", async () => {
    const port = await freePort();
    const run = startRun(mirror(port));
    await run.says(/Waiting for the controller/);
    const broker = await startBroker(port);
    await run.sees();
    const message = hex('4b4004000000000000 41');
    for (const payload of [hex('4b4008000000000000'), message]) publish(port, payload);
    await run.sees({ realOut: 2.5 });
    assert.deepEqual(retained(port), message);

    broker.kill('SIGKILL');
    await once(broker, 'close');
    await startBroker(port);
    assert.deepEqual(retained(port), message);
    publish(port, hex('4b4010000000000000 40'));
    await run.sees({ realOut: 4 });
    const { summary, rows } = await run.stop();
    const { received, rejected, reconnects } = summary.channels[0];
    assert.deepEqual([received, rejected, reconnects, rows.some(({ realIn }) => realIn === '3')], [2, 1, 1, false]);
  });

  it('carries JSON, in which a pin that is left out keeps its value', async () => {
    const port = await freePort();
    await startBroker(port);
    const run = startRun(mirror(port, { payload: 'json', qos: 0 }));
    await run.sees();
    for (const text of ['{"realIn": 0.1}', '{"realIn": 7, "booleanIn": "yes"}', '{"realin": 8}', '{"booleanIn": true}'])
      publish(port, text);
    await run.sees({ booleanOut: 1 });
    assert.equal(String(retained(port)), '{"realOut":0.1,"booleanOut":true}');
    assert.match((await run.stop()).stderr, /'channel1'.* pin booleanIn expects BOOL[^]*has the key "realin"/);
  });

  it('takes TLS, and its login from the environment, and says which of them fails', async () => {
    const [port, folder] = [await freePort(), newFolder()];
    const [cert, key, passwords] = ['cert.pem', 'key.pem', 'passwords'].map((name) => join(folder, name));
    const request =
      'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=test -addext subjectAltName=IP:127.0.0.1';
    execFileSync('openssl', [...request.split(' '), '-out', cert, '-keyout', key], { stdio: 'pipe' });
    execFileSync('mosquitto_passwd', ['-b', '-c', passwords, 'plant', 'secret'], { stdio: 'pipe' });
    await startBroker(port, `certfile ${cert}\nkeyfile ${key}\npassword_file ${passwords}`);
    const login = { FMUBLOCK_MQTT_USERNAME: 'plant', FMUBLOCK_MQTT_PASSWORD: 'secret' };
    const trusting = mirror(port, { tls: true, ca: cert });

    const run = startRun(trusting, login);
    await run.sees();
    assert.equal((await run.stop()).summary.channels[0].sent, 1);
    assert.match(
      (await startRun(trusting, { ...login, FMUBLOCK_MQTT_PASSWORD: 'wrong' }).end()).summary.error,
      /refuses the login/,
    );
    assert.match(
      (await startRun(mirror(port, { tls: true }), login).end()).summary.error,
      /cannot be reached with TLS: self.signed/,
    );
  });

  it('keeps every digit in JSON, and takes no value from arbitrary bytes', async () => {
    const both = entries(
      'realIn',
      { variable: 'integerIn', type: 'LINT' },
      { variable: 'textIn', type: 'WSTRING' },
      'vector',
    );
    const channel = {
      protocol: 'mqtt',
      connect: 'localhost:1',
      mqtt: { publish: 'a', subscribe: 'b', payload: 'json' },
      send: both,
      receive: both,
    };
    const [plan] = (await loadMapping(writeMapping('Mirror', { channels: [channel] }))).component.channels;
    const { encode, decode } = payloadsOf({ ...plan, receive: plan.send });
    const real = fc.double({ noNaN: true });
    const message = fc.tuple(
      real,
      fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
      fc.string({ unit: 'binary' }),
      fc.tuple(real, real, real),
    );
    fc.assert(fc.property(message, (values) => assert.deepEqual(decode(encode(values)), values)));
    fc.assert(
      fc.property(
        message,
        fc.nat(),
        (values, cut) => typeof decode(encode(values).subarray(0, cut % encode(values).length)) === 'string',
      ),
    );
    assert.equal(decode(Buffer.from('['.repeat(60_000))), 'it is no JSON object');
    assert.equal(decode(Buffer.from('{"integerIn": 1.5}')), 'pin integerIn expects LINT');
  });
});
