// A whole turn with a real FORTE: the model's event, FORTE's answer, and the model's reaction to that.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort } from '../../src/forte/process/ports';
import { isDistributed, type EventRecord } from '../../src/records/run-folder/event-record';
import { readTiming } from '../../src/records/run-folder/run-reader';
import type { Ports } from './test-stand';

/** Answers every second message, so each event of the model and never its reaction. Each answer negates the last. */
function bootFile(ports: Ports): string {
  const blocks = {
    IN: 'SERVER_0_1',
    SEEN: 'E_D_FF',
    ODD: 'E_T_FF',
    GATE: 'E_PERMIT',
    ECHO: 'E_T_FF',
    OUT: 'SERVER_1_0',
  };
  const values = { 'IN.QI': '1', 'OUT.QI': '1', 'IN.ID': `127.0.0.1:${ports.out}`, 'OUT.ID': `127.0.0.1:${ports.in}` };
  const starting = ['START.COLD IN.INIT', 'IN.INITO OUT.INIT'];
  const answering = ['IN.IND ODD.CLK', 'ODD.EO GATE.EI', 'GATE.EO ECHO.CLK', 'ECHO.EO OUT.RSP'];
  const data = ['IN.RD_1 SEEN.D', 'ODD.Q GATE.PERMIT', 'ECHO.Q OUT.SD_1'];
  const request = (action: string, body = ''): string => `<Request ID="1" Action="${action}">${body}</Request>`;
  const connection = ([from, to]: string[]): string => `<Connection Source="${from}" Destination="${to}" />`;
  const inResource = [
    ...Object.entries(blocks).map(([name, type]) => request('CREATE', `<FB Name="${name}" Type="${type}" />`)),
    ...Object.entries(values).map(([pin, value]) => request('WRITE', connection([value, pin]))),
    ...[...starting, ...answering, ...data].map((ends) => request('CREATE', connection(ends.split(' ')))),
    '<Request ID="1" Action="START"/>',
  ];
  const lines = [`;${request('CREATE', '<FB Name="RES" Type="EMB_RES" />')}`, ...inResource.map((it) => `RES;${it}`)];
  return `${lines.join('\n')}\n`;
}

/** Has a FORTE answer while `work` runs. It listens on every interface. */
export async function withForte(forte: string, folder: string, work: (ports: Ports) => Promise<void>): Promise<void> {
  const ports = { out: String(await freePort(0)), in: String(await freePort(0)) };
  const file = join(folder, 'turn.fboot');
  writeFileSync(file, bootFile(ports));
  const child = spawn(forte, ['-c', `127.0.0.1:${await freePort(0)}`, '-f', file], { stdio: 'ignore' });
  const closed = once(child, 'close');
  try {
    // FORTE may not read a new socket for a second.
    await sleep(1200);
    await work(ports);
  } finally {
    child.kill('SIGKILL');
    await closed;
  }
}

/** The seconds from when an event of the model was due until the reaction to its answer had been sent. */
export async function turnsIn(timingFile: string): Promise<number[]> {
  const records: EventRecord[] = [];
  await readTiming(timingFile, (record) => isDistributed(record) && records.push(record));
  return records.flatMap((input, i) => {
    const [event, next] = [records[i - 1], records[i + 1]];
    if (input.source !== 'input' || !event || event.source === 'input' || !next) return [];
    // FMITerminalBlock reacts in an event of its own, at the input's time.
    const reaction = next.time === input.time ? next : input;
    return reaction.end - event.due;
  });
}
