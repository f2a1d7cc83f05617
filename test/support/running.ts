import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { until } from './assertions';
import { startCli } from './cli';
import { newFolder, readCsv, readJson } from './files';

/** Starts `fmublock run`, with the means to watch it and to stop it. */
export function startRun(mapping, env = {}, args = []) {
  const out = join(newFolder(), 'run');
  const command = startCli(['run', mapping, '--out', out, ...args], env);
  const data = join(out, 'data.csv');
  /** The whole rows so far. */
  const rows = () => {
    const text = existsSync(data) ? readFileSync(data, 'utf8') : '';
    return parse<Record<string, string>>(text.slice(0, text.lastIndexOf('\n') + 1), { columns: true });
  };
  const end = async () => ({
    ...(await command.result()),
    out,
    rows: readCsv(data),
    summary: readJson(join(out, 'summary.json')),
  });
  return {
    ...command,
    out,
    rows,
    end,
    /** Waits for a row of `data.csv` with these values. */
    sees: (values = {}) =>
      until(
        () => rows().some((row) => Object.entries(values).every(([name, value]) => row[name] === String(value))),
        JSON.stringify(values),
      ),
    says: (pattern) => until(() => pattern.test(command.output.stderr), String(pattern)),
    stop() {
      process.kill(-command.child.pid, 'SIGINT');
      return end();
    },
  };
}
