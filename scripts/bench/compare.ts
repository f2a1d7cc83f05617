import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { median, type Result } from './target';

const rowCount = 1_000_000;

/** A wave with all its digits, and a second signal, each millisecond. The reference's are `lag` seconds late. */
function tableOf(second: (time: number) => number, lag: number): string {
  const rows = Array.from({ length: rowCount }, (_, i) => {
    const time = i / 1000;
    return `${time},${Math.sin(time - lag)},${second(time - lag)}\n`;
  });
  return `time,x,y\n${rows.join('')}`;
}

const cases: { name: string; second: (time: number) => number; saved?: (table: string) => string }[] = [
  { name: 'Two files of a million rows, with two waves', second: Math.cos },
  {
    name: 'A wave and a switch, with semicolons and decimal commas',
    second: (time) => Number(Math.sin(700 * time) > 0),
    saved: (table) => table.replaceAll(',', ';').replaceAll('.', ',').replaceAll('\n', '\r\n'),
  },
];

export function benchCompare(folder: string): Result[] {
  // The process itself knows its peak, which samples from outside could miss.
  const reporter = resolve(folder, 'peak.cjs');
  writeFileSync(reporter, "process.on('exit', () => console.log(process.resourceUsage().maxRSS));");
  return cases.flatMap(({ name, second, saved = (table) => table }) => {
    const files = [0, 1e-3].map((lag, i) => {
      const file = join(folder, `compared-${i}.csv`);
      writeFileSync(file, saved(tableOf(second, lag)));
      return file;
    });
    const args = ['--require', reporter, 'dist/cli.js', 'compare', ...files, '--tolerance', '1'];
    const runs = Array.from({ length: 3 }, () => {
      const start = performance.now();
      const kibibytes = Number(execFileSync(process.execPath, args, { encoding: 'utf8' }).trim().split('\n').at(-1));
      return { time: (performance.now() - start) / 1000, memory: (kibibytes * 1024) / 1e6 };
    });
    return [
      { name, value: median(runs.map(({ time }) => time)), unit: 's', bound: 5 },
      { name: '  memory', value: median(runs.map(({ memory }) => memory)), unit: 'MB', bound: 200 },
    ];
  });
}
