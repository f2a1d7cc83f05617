import type { Fix } from '../../base/diagnostic';
import { statisticsOf } from '../../base/statistics';
import { plural } from '../../base/text/words';
import { significant } from '../../base/value';
import type { Setup, Summary } from '../../records/run-folder/summary';
import { countWhere, isFrom, where, type Columns } from './event-table';
import type { Finding, Trace } from './report';
import { downSince, milliseconds } from './summary-text';

export interface Evidence {
  summary: Summary;
  setup: Setup;
  columns: Columns;
  signals: Trace[];
  /** The real time that went into withdrawn predictions. */
  wasted: number;
  /** Present if the columns are only the run's last part: when its first event was due, and the model time of the whole run's longest delay. */
  part?: { since: number; peakTime: number };
}

/** Fewer events than this show no pattern. */
const fewest = 10;
/** In real seconds: a delay that no noise of the machine explains as a rule. */
const noticeable = 0.01;

const percent = (share: number): string => `${Math.round(100 * share)}%`;
const rounded = (value: number): number => significant(value, 2);
const span = (times: Float64Array): [number, number] => [times[0] ?? 0, times.at(-1) ?? 0];
const median = (values: Float64Array): number => statisticsOf(values).p50 ?? 0;

/** The real time that the columns cover. */
const duration = ({ columns, part }: Evidence): number => (columns.due.at(-1) ?? 0) - (part?.since ?? 0);

function around(time: number, { columns, part, setup }: Evidence): [number, number] {
  const [seen, last] = span(columns.time);
  const first = part ? setup.start : seen;
  return [Math.max(first, time - (last - first) / 40), Math.min(last, time + (last - first) / 40)];
}

function setting(path: string[], value: number): Fix {
  return { title: `Set ${path.join('.')} to ${rounded(value)}`, path, value: rounded(value) };
}

const intervalName = ({ sync }: Setup): string => (sync.mode === 'periodic' ? 'period' : 'horizon');

function slowModel(evidence: Evidence): Finding[] {
  const { columns, setup } = evidence;
  const { time, due, prediction, registration } = columns;
  const isSlow = (row: number): boolean =>
    row > 0 && registration[row]! > 0.001 && prediction[row]! > due[row]! - due[row - 1]!;
  const slow = where(time, isSlow);
  if (slow.length < Math.max(3, time.length / 10)) return [];
  const load = prediction.reduce((sum, value) => (value >= 0 ? sum + value : sum), 0) / duration(evidence);
  if (!(load > 0.8)) return [];
  return [
    {
      title: 'The model is slower than real time',
      detail: `Solving took ${percent(load)} of the time that it had, and ${plural(slow.length, 'event')} came too late for that.`,
      remedy: "Lower 'time.speed', loosen 'solver.relativeTolerance', or simplify the model.",
      range: span(slow),
      fix: setting(['time', 'speed'], setup.speed / load / 2),
      isTunable: true,
    },
  ];
}

function pileUp({ columns: { time, end }, setup }: Evidence): Finding[] {
  const fifth = Math.floor(time.length / 5);
  const [early = 0, middle = 0, late = 0] = [0, 2, 4].map((k) => median(end.subarray(k * fifth, (k + 1) * fifth)));
  if (time.length < fewest || late < 2 * noticeable || late < 3 * early || late < 1.2 * middle) return [];
  return [
    {
      title: 'Delay is piling up',
      detail: `The median delay grew from ${milliseconds(early)} ms in the first fifth of the run to ${milliseconds(late)} ms in the last.`,
      remedy: `Events come faster than they are handled. Lower 'time.speed', or make fewer: a longer ${intervalName(setup)}, wider deadbands, fewer inputs.`,
      range: span(where(time, (row) => end[row]! > 2 * early)),
      fix: setting(['time', 'speed'], setup.speed / 2),
      isTunable: true,
    },
  ];
}

/** The share of a signal's steps that cross more than a quarter of its range. */
function coarseness({ values }: Trace): number {
  const range = Math.max(...values) - Math.min(...values);
  return values.filter((value, i) => i > 0 && Math.abs(value - values[i - 1]!) > range / 4).length / values.length;
}

function tooLong(evidence: Evidence): Finding[] {
  const { columns, setup, signals, wasted } = evidence;
  const { time } = columns;
  const name = intervalName(setup);
  const isInput = isFrom(columns, 'input');
  const overtaken =
    setup.sync.mode === 'periodic'
      ? where(time, (row) => isInput(row) && isInput(row + 1) && time[row] === time[row + 1])
      : time.subarray(0, 0);
  const isTimed = countWhere(time.length, isFrom(columns, 'horizon', 'period')) > time.length / 4;
  // A thinned signal jumps by design.
  const coarse = signals.find(
    (it) => isTimed && it.isContinuous && it.values.length === time.length && coarseness(it) > 0.3,
  );
  const waste = wasted / duration(evidence);
  const cause = [
    overtaken.length > countWhere(time.length, isInput) / 4 &&
      `${plural(overtaken.length, 'input')} had another follow before the model moved on.`,
    name === 'horizon' &&
      waste > 0.3 &&
      `${percent(waste)} of the run went into predictions that an input then withdrew.`,
    coarse && `'${coarse.name}' often moves by over a quarter of its range between two samples.`,
  ].find(Boolean);
  if (!cause || time.length < fewest) return [];
  return [
    {
      title: `The ${name} is too long`,
      detail: cause,
      remedy: `Shorten 'sync.${name}'${name === 'period' ? ', or use the predictive mode' : ', or give continuous outputs a deadband'}.`,
      range: span(overtaken.length > 1 ? overtaken : time),
      fix: setting(['sync', name], setup.sync.interval / 4),
      isTunable: true,
    },
  ];
}

function tooShort({ columns, setup }: Evidence): Finding[] {
  const { time, end } = columns;
  const isTimed = isFrom(columns, 'horizon', 'period');
  const interval = setup.sync.interval / setup.speed;
  const missed = where(time, (row) => isTimed(row) && end[row]! > interval);
  const share = missed.length / countWhere(time.length, isTimed);
  if (missed.length < fewest || share < 0.1 || interval > noticeable) return [];
  const name = intervalName(setup);
  return [
    {
      title: `The ${name} is too short`,
      detail: `It lasts ${milliseconds(interval)} ms of real time, and ${percent(share)} of its events were not done when the next was due.`,
      remedy: `Lengthen 'sync.${name}'.`,
      range: span(missed),
      fix: setting(['sync', name], setup.sync.interval * 4),
      isTunable: true,
    },
  ];
}

function linkDown({ summary, columns }: Evidence): Finding[] {
  return summary.channels.flatMap(({ name, down }) => {
    if (!down) return [];
    const [first, last] = span(columns.time);
    return {
      title: 'The link is down',
      detail: `'${name}' is ${downSince(down)} of model time: ${down.cause}. From then on the model ran without it.`,
      remedy: 'See if the controller still runs, and what its log says of that moment.',
      range: [last > down.since ? down.since : first, last],
    };
  });
}

function slowController(evidence: Evidence): Finding[] {
  const { summary, setup } = evidence;
  return summary.channels.flatMap(({ name, answers, sent, down, whileDown, ...counts }) => {
    if (!answers || down) return [];
    const mean = answers.total / answers.count;
    const merged = counts.merged - (whileDown?.merged ?? 0);
    const lost = counts.lost - (whileDown?.lost ?? 0);
    if (!(mean > noticeable || merged > sent / 10 || (lost > 0 && answers.max > 0.1))) return [];
    return {
      title: 'The controller answers slowly',
      detail: `On '${name}' an answer took ${milliseconds(mean)} ms on average and ${milliseconds(answers.max)} ms at most. Meanwhile ${merged} updates merged, and ${lost} were lost.`,
      remedy: `Look for long event chains or a busy machine on its side. Or send less: a longer ${intervalName(setup)}, or deadbands.`,
      range: around(setup.start + (answers.maxAt - (summary.clockOrigin ?? 0)) * setup.speed, evidence),
    };
  });
}

function peakTime({ columns: { time, end }, part }: Evidence): number {
  return part?.peakTime ?? time[end.indexOf(end.reduce((a, b) => Math.max(a, b), -Infinity))] ?? 0;
}

function stall(evidence: Evidence): Finding[] {
  const { p50, max } = evidence.summary.delay.end;
  if (max === null || max < 10 * noticeable || p50! > noticeable) return [];
  return [
    {
      title: 'The run stalled',
      detail: `An event was ${milliseconds(max)} ms late, while half of them were within ${milliseconds(p50)} ms.`,
      remedy:
        'If the prediction time has a peak there too, the model was slow at that point. Otherwise the machine was busy.',
      range: around(peakTime(evidence), evidence),
    },
  ];
}

function overBudget(evidence: Evidence): Finding[] {
  const { budget, delay } = evidence.summary;
  if (!budget?.exceeded) return [];
  return [
    {
      title: 'The delay budget is exceeded',
      detail: `p99 at the end of distribution is ${milliseconds(delay.end.p99)} ms, and the budget ${milliseconds(budget.delay)} ms.`,
      remedy:
        "Mend any other finding first. Lone peaks come from the machine: close other programs, or raise 'budget.delay'.",
      range: around(peakTime(evidence), evidence),
      isTunable: true,
    },
  ];
}

/** What is wrong with a run's links and timing, causes before their effects. */
export function findingsOf(evidence: Evidence): Finding[] {
  if (evidence.setup.virtual) return [];
  return [linkDown, slowModel, tooShort, pileUp, tooLong, slowController, stall, overBudget].flatMap((rule) =>
    rule(evidence),
  );
}
