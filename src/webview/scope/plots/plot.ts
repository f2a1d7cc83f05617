import uPlot from 'uplot';
import type { Curve } from '../../../analysis/scope/curve';
import type { CurveName } from '../../../analysis/scope/frames';
import { h } from '../../dom';
import { roomForValues, tend, themed, tickText, timeAxis, valueAxis, valueRange } from '../../plot-style';
import { Cursors } from './cursors';
import { plotData, type PlotData, type Style } from './plot-data';
import type { TimeAxis } from './time-axis';

export interface Line {
  curve: CurveName;
  style: Style;
  /** The name of a colour of the page. */
  colour: string;
  isDashed?: boolean;
}

/** Something that draws curves over the scope's time. */
export interface Drawing {
  readonly element: HTMLElement;
  readonly curves: CurveName[];
  /** Is given one curve for each that it named. */
  draw(curves: (Curve | null)[]): void;
  /** The margins, the cursors or the pointer have moved. */
  arrange(hasNewMargins: boolean): void;
}

export const colours = ['first', 'second', 'third', 'fourth', 'fifth', 'sixth'];

const longestLabel = 16;
/** Samples get a dot each once they are so many pixels apart. */
const dotSpace = 12;

const keys: Partial<Record<string, (axis: TimeAxis) => void>> = {
  '+': (axis) => axis.zoom(0.5),
  '=': (axis) => axis.zoom(0.5),
  '-': (axis) => axis.zoom(2),
  ArrowLeft: (axis) => axis.pan(-0.25),
  ArrowRight: (axis) => axis.pan(0.25),
  Home: (axis) => axis.show(axis.home),
};

const shortened = (label: string): string =>
  label.length > longestLabel ? `…${label.slice(1 - longestLabel)}` : label;

/** Curves over model time, on one axis of values. */
export class Plot implements Drawing {
  readonly element: HTMLElement;
  readonly curves: CurveName[];
  private readonly plot: uPlot;
  private readonly cursors: Cursors;
  private data: PlotData = { times: [], columns: [], samples: [] };
  private isWhole = false;

  constructor(
    label: string,
    private readonly lines: Line[],
    height: number,
    private readonly axis: TimeAxis,
  ) {
    this.curves = lines.map(({ curve }) => curve);
    this.element = h('figure', {
      role: 'group',
      tabindex: '0',
      'aria-label': `${label} over model time`,
      'aria-keyshortcuts': '+ - ArrowLeft ArrowRight Home',
    });
    this.plot = tend(new uPlot(this.options(height), [[], ...lines.map(() => [])], this.element), this.element);
    this.cursors = new Cursors(this.plot.over, axis, () => this.data);
    this.listen();
  }

  draw(curves: (Curve | null)[]): void {
    const styles = this.lines.map(({ style }) => style);
    const { times, columns } = (this.data = plotData(this.axis.span, curves, styles));
    const isHeld = styles.every((style) => style === 'steps');
    this.isWhole = isHeld && columns.every((column) => column.every((value) => Number.isSafeInteger(value ?? 0)));
    this.plot.setData([times, ...columns]);
    this.cursors.arrange();
  }

  arrange(hasNewMargins: boolean): void {
    if (hasNewMargins) this.plot.redraw(true, true);
    this.cursors.arrange();
  }

  dispose(): void {
    this.plot.destroy();
    this.axis.need(this, undefined);
  }

  private options(height: number): uPlot.Options {
    const { axis } = this;
    const tick = (value: number): string => {
      const { labels } = this.data;
      return labels ? shortened(labels[value] ?? '') : tickText(value);
    };
    const range: uPlot.Range.Function = (plot, min: number | null, max: number | null) => {
      // A duration means something only against zero.
      if (this.curves[0]?.of === 'events') return valueRange(plot, Math.min(0, min ?? 0), max);
      if (!this.isWhole || min === null || max === null || max - min > 4) return valueRange(plot, min, max);
      const isTruth = min >= 0 && max <= 1;
      return isTruth ? [-0.2, 1.2] : [min - 0.4, max + 0.4];
    };
    return {
      width: 600,
      height,
      legend: { show: false },
      padding: [8, () => axis.margins[1], 0, 0],
      scales: { x: { time: false, range: () => axis.span }, y: { range } },
      axes: [
        timeAxis(),
        valueAxis(() => ({ pixels: this.data.labels ? 13 : 22, isWhole: this.isWhole }), {
          size: (_, labels) => axis.need(this, roomForValues(labels)),
          values: (_, ticks) => ticks.map(tick),
        }),
      ],
      cursor: {
        x: false,
        y: false,
        points: { show: false },
        drag: { setScale: false },
        bind: { dblclick: () => null },
      },
      series: [{}, ...this.lines.map((line, i) => this.series(line, i))],
      hooks: { setSelect: [() => this.zoomToSelection()], drawClear: [(plot) => this.drawTest(plot)] },
    };
  }

  private series({ style, colour, isDashed }: Line, column: number): uPlot.Series {
    const stroke = themed(colour);
    const dots = { size: 4, width: 0, fill: stroke, stroke };
    if (style === 'points') return { stroke, paths: () => null, points: { ...dots, show: true } };
    const sparse = (plot: uPlot): number[] | null => {
      const rows = this.data.samples[column] ?? [];
      return rows.length > 0 && rows.length * dotSpace < plot.width ? rows : null;
    };
    return {
      stroke,
      width: 1.5,
      pxAlign: style === 'steps',
      dash: isDashed ? [6 * devicePixelRatio, 4 * devicePixelRatio] : undefined,
      points: { ...dots, show: false, filter: sparse },
      ...(style === 'steps' && { paths: uPlot.paths.stepped!({ align: 1 }) }),
    };
  }

  private listen(): void {
    const { axis, element } = this;
    const { over } = this.plot;
    const shareAt = ({ clientX }: MouseEvent): number =>
      (clientX - over.getBoundingClientRect().left) / over.clientWidth;
    over.addEventListener('dblclick', () => axis.show(axis.home));
    over.addEventListener('mousemove', (event) => axis.point(axis.span[0] + shareAt(event) * axis.length));
    over.addEventListener('mouseleave', () => axis.point(undefined));
    const turn = (event: WheelEvent): void => {
      if (event.ctrlKey || event.metaKey) axis.zoom(event.deltaY > 0 ? 1.25 : 0.8, shareAt(event));
      else if (event.shiftKey) axis.pan(Math.sign(event.deltaY || event.deltaX) / 10);
      else return;
      event.preventDefault();
    };
    over.addEventListener('wheel', turn, { passive: false });
    element.addEventListener('keydown', (event) => {
      const act = keys[event.key];
      if (!act || event.target !== element || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      act(axis);
    });
  }

  private zoomToSelection(): void {
    const { plot } = this;
    const { left, width } = plot.select;
    if (width > 3) this.axis.show([plot.posToVal(left, 'x'), plot.posToVal(left + width, 'x')]);
    plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
  }

  /** A test's faults and failures lie behind the curves. */
  private drawTest({ ctx, bbox }: uPlot): void {
    const { axis } = this;
    const x = (time: number): number => bbox.left + bbox.width * Math.min(1, Math.max(0, axis.share(time)));
    ctx.save();
    ctx.fillStyle = themed('warning')();
    ctx.globalAlpha = 0.16;
    for (const { from, until } of axis.test?.spans ?? [])
      ctx.fillRect(x(from), bbox.top, x(until) - x(from), bbox.height);
    ctx.fillStyle = themed('bad')();
    ctx.globalAlpha = 1;
    for (const { time } of axis.test?.failures ?? [])
      if (time >= axis.span[0] && time <= axis.span[1])
        ctx.fillRect(Math.round(x(time)) - devicePixelRatio, bbox.top, 2 * devicePixelRatio, bbox.height);
    ctx.restore();
  }
}
