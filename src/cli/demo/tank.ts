import type { Column } from '../../records/tables/table-reader';
import { print } from '../output';
import { column, type Lab } from './lab';

async function levelWith(lab: Lab, values: Record<string, number>, name: string): Promise<Column> {
  const set = Object.entries(values).map(([pin, value]): [string, string] => [
    `controller.RES.Control.${pin}`,
    String(value),
  ]);
  return column(await lab.simulate('Tank.ssd', { step: 0.02, set }, name), 'level');
}

/** The times and heights of the swings above the set point. */
function peaksOf({ times, values }: Column): { time: number; height: number }[] {
  return [...times].flatMap((time, i) =>
    values[i]! > Math.max(1, values[i - 1] ?? Infinity) && values[i]! >= (values[i + 1] ?? Infinity)
      ? { time, height: values[i]! - 1 }
      : [],
  );
}

export async function tank(lab: Lab): Promise<void> {
  print(
    'A tank under a P controller starts 5 mm low. Bisection finds the gain at which its swings neither grow nor fade.\n',
  );
  let [low, high, period] = [10, 50, NaN];
  for (let i = 0; i < 7; i++) {
    const gain = (low + high) / 2;
    const peaks = peaksOf(await levelWith(lab, { KP: gain }, 'critical.csv')).slice(1);
    const [first, last] = [peaks[0]!, peaks.at(-1)!];
    period = (last.time - first.time) / (peaks.length - 1);
    print(
      `  KP = ${gain.toFixed(2)}: the swings go from ${(1000 * first.height).toFixed(2)} to ${(1000 * last.height).toFixed(2)} mm`,
    );
    [low, high] = last.height > first.height ? [low, gain] : [gain, high];
  }
  const critical = (low + high) / 2;
  const gains = { KP: 0.6 * critical, KI: (1.2 * critical) / period, KD: 0.075 * critical * period };
  print(`\nThe critical gain is ${critical.toFixed(1)}, with a period of ${period.toFixed(2)} s.`);
  print(
    `Ziegler and Nichols give ${Object.entries(gains)
      .map(([name, value]) => `${name} = ${value.toFixed(2)}`)
      .join(', ')}.`,
  );

  const { times, values } = await levelWith(lab, { ...gains, SETPOINT: 1.2 }, 'tuned.csv');
  const settled = times[values.findLastIndex((level) => Math.abs(level - 1.2) > 0.002) + 1] ?? Infinity;
  print(
    `With those, a step to 1.2 m overshoots by ${(1000 * (Math.max(...values) - 1.2)).toFixed(1)} mm, and stays within 2 mm after ${settled} s.`,
  );
}
