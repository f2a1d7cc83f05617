import { execFileSync, spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { hostCompiler } from '../../src/export/compilers';
import { buildFmu, fmi2 } from '../../src/export/fmu-builder';
import type { VariableSpec } from '../../src/export/model-spec';
import { openFmu } from '../../src/fmi/archive/fmu';
import type { Summary } from '../../src/records/run-folder/summary';

export interface Ports {
  out: string;
  in: string;
}

/** Measures programs from outside, with the C program `peer.c` as their controller. */
export class TestStand {
  readonly peer: string;

  constructor(readonly folder: string) {
    this.peer = join(folder, 'peer');
    execFileSync(hostCompiler().program, ['-O2', 'scripts/bench/peer.c', '-o', this.peer]);
  }

  /**
   * A lag with the direct outputs `y` = `u` and `seen` = `echo`, and a time event every `period`. At each, `ticks` and
   * `width` more outputs change.
   */
  async buildModel(name: string, { period = 1e9, cost = 0, width = 0 } = {}): Promise<string> {
    const wide = Array.from({ length: width }, (_, i) => `w${i}`);
    const output = (name: string): VariableSpec => ({ name, causality: 'output' });
    const variables: VariableSpec[] = [
      { name: 'x', state: true, start: 0 },
      { name: 'u', causality: 'input', start: 0 },
      { name: 'period', causality: 'parameter', start: period },
      { name: 'cost', causality: 'parameter', start: cost },
      { name: 'ticks', type: 'Int32', causality: 'output', start: 0 },
      { name: 'echo', type: 'Boolean', causality: 'input', start: false },
      { name: 'seen', type: 'Boolean', causality: 'output', start: false },
      ...['y', ...wide].map(output),
    ];
    const code = `#include <time.h>
      #include "shell.h"
      static void outputs(Shell *s, Model *m) { m->y = m->u; m->seen = m->echo; ${wide.map((it, i) => `m->${it} = m->ticks / ${i + 3}.0;`).join('')} }
      static bool derivatives(Shell *s, Model *m) {
        if (m->cost > 0) for (clock_t start = clock(); clock() - start < m->cost * CLOCKS_PER_SEC;) continue;
        m->der_x = m->u - m->x;
        return true;
      }
      static void update(Shell *s, Model *m) {
        if (s->time >= (m->ticks + 1) * m->period) m->ticks++;
        s->next_event_time = (m->ticks + 1) * m->period;
      }
      const ShellHooks hooks = {.outputs = outputs, .derivatives = derivatives, .update = update};`;
    const model = { spec: { name, description: 'For the benchmark', variables }, sources: { 'model.c': code } };
    const unpacked = join(this.folder, name);
    writeFileSync(`${unpacked}.fmu`, await buildFmu(model, 'src/export', fmi2, [hostCompiler()]));
    await (await openFmu(`${unpacked}.fmu`)).unpack(unpacked);
    return unpacked;
  }

  /** What the peer printed while `work` ran. */
  async serve<T>(interval: number, work: (ports: Ports) => Promise<T>): Promise<[number[], T]> {
    const peer = spawn(this.peer, ['serve', String(interval)], { stdio: ['ignore', 'pipe', 'inherit'] });
    const closed = once(peer, 'close');
    const [out = '', input = ''] = String(await once(peer.stdout, 'data')).split(' ');
    let text = '';
    peer.stdout.on('data', (piece) => (text += String(piece)));
    try {
      const result = await work({ out, in: input });
      await closed;
      return [text.split('\n').filter(Boolean).map(Number), result];
    } finally {
      peer.kill();
    }
  }

  /** Runs a program to its end, or with `seconds` for that long. */
  async execute(
    program: string,
    args: string[],
    { seconds, watch }: { seconds?: number; watch?: (child: ChildProcess) => void } = {},
  ): Promise<void> {
    const child = spawn(program, args, { stdio: ['ignore', 'ignore', 'pipe'], timeout: 1000 * (seconds ?? 200) });
    let errors = '';
    child.stderr.on('data', (piece) => (errors += String(piece)));
    watch?.(child);
    const [code] = (await once(child, 'close')) as [number | null];
    if (code !== 0 && seconds === undefined) throw new Error(`${program} failed: ${errors}`);
  }

  /** Runs a mapping that sends `variable` and receives `u`. */
  async fmublock(
    ports: Ports,
    variable: string,
    mapping: object,
    watch?: (child: ChildProcess) => void,
  ): Promise<Summary & { folder: string }> {
    const folder = mkdtempSync(join(this.folder, 'run-'));
    const channels = [
      { connect: `127.0.0.1:${ports.out}`, gap: 0, send: [{ variable }] },
      { connect: `127.0.0.1:${ports.in}`, receive: [{ variable: 'u' }] },
    ];
    writeFileSync(join(folder, 'Bench.json'), JSON.stringify({ version: 1, channels, ...mapping }));
    await this.execute(process.execPath, [resolve('dist/cli.js'), 'run', join(folder, 'Bench.json'), '--out', folder], {
      watch,
    });
    return { ...(JSON.parse(readFileSync(join(folder, 'summary.json'), 'utf8')) as Summary), folder };
  }
}

/** The processor seconds and resident bytes of a process and its children, as Linux counts them. */
export function usageOf(pid: number): { seconds: number; bytes: number } {
  const read = (id: number | string, file: string): string[] =>
    readFileSync(`/proc/${id}/${file}`, 'utf8').trim().split(' ');
  const all = [pid, ...read(pid, `task/${pid}/children`).filter(Boolean)].map((id) => read(id, 'stat').map(Number));
  const sum = (field: number): number => all.reduce((total, fields) => total + fields[field]!, 0);
  return { seconds: (sum(13) + sum(14)) / 100, bytes: 4096 * sum(23) };
}

/** Takes the usage of a run at these seconds after its start. */
export function usageAt(...seconds: number[]): {
  watch: (child: ChildProcess) => void;
  taken: ReturnType<typeof usageOf>[];
} {
  const taken: ReturnType<typeof usageOf>[] = [];
  const watch = ({ pid }: ChildProcess): void =>
    seconds.forEach((at) => setTimeout(() => taken.push(usageOf(pid!)), 1000 * at).unref());
  return { watch, taken };
}

/** The most memory that a command and its engines have together, in MiB. */
export async function peakMemoryOf(...args: string[]): Promise<number> {
  const command = spawn(process.execPath, ['dist/cli.js', ...args], {
    stdio: 'ignore',
  });
  let most = 0;
  const timer = setInterval(() => {
    try {
      most = Math.max(most, usageOf(command.pid!).bytes / 2 ** 20);
    } catch {
      // One of them has just ended.
    }
  }, 100);
  const [code] = (await once(command, 'exit')) as [number];
  clearInterval(timer);
  if (code !== 0) throw new Error(`fmublock ${args.join(' ')} failed.`);
  return most;
}
