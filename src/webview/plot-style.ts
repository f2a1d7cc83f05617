import type uPlot from 'uplot';
import { significant } from '../base/value';

const plots = new Set<uPlot>();

/** Read at each drawing, so that a change of theme shows. */
export function themed(name: string): () => string {
  return () => getComputedStyle(document.body).getPropertyValue(`--${name}`).trim();
}

export const seriesColours = [themed('first'), themed('second')];

export function short(value: number | null): string {
  return value === null ? '' : String(significant(value, 6));
}

export function axis(more: uPlot.Axis): uPlot.Axis {
  const lines = { stroke: 'rgba(128, 128, 128, 0.2)', width: 1 };
  return { stroke: themed('text'), grid: lines, ticks: lines, values: (_, ticks) => ticks.map(short), ...more };
}

/** Keeps a plot as wide as its parent, and in the theme's colours. */
export function tend(plot: uPlot, parent: HTMLElement): uPlot {
  plots.add(plot);
  new ResizeObserver(() => {
    if (parent.clientWidth > 0) plot.setSize({ width: parent.clientWidth, height: plot.height });
  }).observe(parent);
  return plot;
}

function redraw(): void {
  for (const plot of plots) plot.redraw(true, true);
}

new MutationObserver(redraw).observe(document.documentElement, { attributeFilter: ['style'] });
matchMedia('(prefers-color-scheme: dark)').addEventListener('change', redraw);
