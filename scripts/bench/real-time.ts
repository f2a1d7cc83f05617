import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import { join, resolve } from 'node:path';
import type { LiveWatcher } from '../../src/engine/live-report';
import { runComponent } from '../../src/engine/supervisor';
import { loadMapping } from '../../src/mapping/check';
import type { Summary } from '../../src/timing/summary';
import { median, type Result } from './target';

/** Runs the strict test FMU against a peer on loopback. */
export async function runAgainst(
  folder: string,
  mapping: object,
  channel: object,
  onPeer: (socket: Socket) => void,
  watcher?: LiveWatcher,
): Promise<Summary> {
  const server = createServer({ noDelay: true }, (socket) => onPeer(socket.on('error', () => undefined)));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const connect = `127.0.0.1:${(server.address() as AddressInfo).port}`;
  const file = join(folder, 'Bench.fmublock.json');
  writeFileSync(
    file,
    JSON.stringify({
      version: 1,
      model: resolve('build/fmus/Strict.fmu'),
      channels: [{ connect, ...channel }],
      ...mapping,
    }),
  );
  const { summary } = await runComponent(await loadMapping(file), { engineScript: resolve('dist/engine.js'), watcher });
  server.close();
  if (summary.error !== null) throw new Error(summary.error);
  return summary;
}

/** How late a plain timer is on this machine, in seconds. */
async function timerLateness(): Promise<number> {
  const start = performance.now();
  const late: number[] = [];
  for (let due = start + 10; late.length < 200; due += 10) {
    while (performance.now() < due) await new Promise((done) => setTimeout(done, due - performance.now()));
    late.push((performance.now() - due) / 1000);
  }
  return median(late);
}

/** The median time from an input to its fed-through output at the peer, with an input every 20 ms. */
async function feedThrough(folder: string, cost: number): Promise<number> {
  const times: number[] = [];
  const mapping = { start: { cost }, solver: { maxStep: 0.04 }, time: { stop: 4 } };
  await runAgainst(folder, mapping, { send: [{ variable: 'y' }], receive: [{ variable: 'u' }] }, (socket) => {
    let sentAt: number | undefined;
    const message = Buffer.alloc(9, 0x4b);
    socket.on('data', () => {
      if (sentAt !== undefined) times.push((performance.now() - sentAt) / 1000);
      setTimeout(() => {
        message.writeDoubleBE(times.length + 1, 1);
        sentAt = performance.now();
        socket.write(message);
      }, 20);
    });
  });
  return median(times);
}

export async function benchRealTime(folder: string): Promise<Result[]> {
  const ticks = { start: { tickPeriod: 0.01 }, time: { stop: 10 } };
  const { delay } = await runAgainst(folder, ticks, { acknowledged: true, send: [{ variable: 'ticks' }] }, (socket) =>
    socket.on('data', () => socket.write(Buffer.of(5))),
  );
  const timer = await timerLateness();
  const cost = 0.0005;
  const [cheap, costly] = [await feedThrough(folder, 0), await feedThrough(folder, cost)];
  // One horizon of 1 s is 25 steps of six evaluations.
  const horizon = 150 * cost;
  return [
    {
      name: '100 events/s: median delay at the begin of distribution',
      value: delay.begin.p50! * 1e6,
      unit: 'µs',
      bound: 20,
    },
    { name: '  over the lateness of a plain timer', value: delay.begin.p50! / timer, unit: '×', bound: 0.1 },
    { name: '100 events/s: median delay at the end of distribution', value: delay.end.p50! * 1e6, unit: 'µs' },
    { name: 'Input to its fed-through output, at the peer', value: cheap * 1e6, unit: 'µs' },
    { name: 'The same at 0.5 ms per derivative evaluation', value: costly * 1e6, unit: 'µs' },
    { name: '  over the time to solve one horizon', value: costly / horizon, unit: '×', bound: 0.05 },
  ];
}
