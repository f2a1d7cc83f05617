import uPlot from 'uplot';
import type { Series } from '../timing/report';

export interface PlotOptions {
  series: Series[];
  height: number;
  /** `steps` holds each value until the next, as the controller sees it. */
  style: 'steps' | 'points';
  timeRange: [number, number];
}

const colours = ['--vscode-charts-blue', '--vscode-charts-orange'];
const plots: uPlot[] = [];

/** Read at each drawing, so that a change of theme shows. */
function themed(variable: string, fallback = '#888'): () => string {
  return () => getComputedStyle(document.body).getPropertyValue(variable).trim() || fallback;
}

function short(value: number | null): string {
  return value === null ? '' : String(Number(value.toPrecision(6)));
}

/** All plots share one time axis: dragging over one zooms them all, and a double click goes back. */
export function addPlot(parent: HTMLElement, { series, height, style, timeRange }: PlotOptions): void {
  const lines = { stroke: (): string => 'rgba(128, 128, 128, 0.2)', width: 1 };
  const axis: uPlot.Axis = {
    stroke: themed('--vscode-foreground'),
    grid: lines,
    ticks: lines,
    values: (_, ticks) => ticks.map(short),
  };
  const isWhole = series.every(({ values }) => values.every(Number.isInteger));
  const wholeSteps = [1, 2, 5]
    .flatMap((digit) => Array.from({ length: 19 }, (_, power) => digit * 10 ** power))
    .sort((a, b) => a - b);
  const options: uPlot.Options = {
    width: parent.clientWidth,
    height,
    scales: {
      x: {
        time: false,
        range: (plot, min, max) => (min <= plot.data[0][0]! && max >= plot.data[0].at(-1)! ? timeRange : [min, max]),
      },
    },
    axes: [
      { ...axis, size: 30 },
      { ...axis, size: 70, ...(isWhole && { incrs: wholeSteps }) },
    ],
    cursor: { sync: { key: 'time' }, y: false },
    series: [
      { label: 'model time in s', value: (_, value) => short(value) },
      ...series.map(({ name }, i): uPlot.Series => {
        const stroke = themed(colours[i % colours.length]!);
        const look =
          style === 'steps'
            ? { paths: uPlot.paths.stepped!({ align: 1 }), width: 1.5, points: { show: false } }
            : { paths: () => null, points: { show: true, size: 4, width: 0, fill: stroke, space: 0 } };
        return { label: name, stroke, value: (_, value) => short(value), ...look };
      }),
    ],
  };
  plots.push(new uPlot(options, aligned(series), parent));
}

/** One time axis for all series. Unlike `uPlot.join`, it keeps several values of one instant. */
function aligned(series: Series[]): uPlot.AlignedData {
  const [first] = series;
  if (
    series.every(
      ({ times }) => times.length === first!.times.length && times.every((time, i) => time === first!.times[i]),
    )
  ) {
    return [first!.times, ...series.map(({ values }) => values)];
  }
  const points = series.flatMap(({ times, values }, column) =>
    times.map((time, i) => ({ time, column, value: values[i]! })),
  );
  points.sort((a, b) => a.time - b.time);
  return [
    points.map(({ time }) => time),
    ...series.map((_, i) => points.map(({ column, value }) => (column === i ? value : null))),
  ];
}

new ResizeObserver(() => {
  for (const plot of plots) plot.setSize({ width: plot.root.parentElement!.clientWidth, height: plot.height });
}).observe(document.body);

new MutationObserver(() => {
  for (const plot of plots) plot.redraw(true, true);
}).observe(document.body, { attributeFilter: ['class'] });
