// The report panel. Its page holds the report as JSON, in the element `report`.
import 'uplot/dist/uPlot.min.css';
import '../../media/report.css';
import { plural } from '../base/table';
import type { Report } from '../timing/report';
import { budgetVerdict, channelRows, delayRows, headline } from '../timing/summary-text';
import { addPlot } from './plot';

function add(tag: string, text = '', parent: HTMLElement = document.body): HTMLElement {
  return parent.appendChild(Object.assign(document.createElement(tag), { textContent: text }));
}

function addTable(id: string, [header = [], ...rows]: string[][]): void {
  const table = Object.assign(add('table'), { id });
  const head = add('tr', '', add('thead', '', table));
  for (const cell of header) add('th', cell, head).setAttribute('scope', 'col');
  const body = add('tbody', '', table);
  for (const [name = '', ...cells] of rows) {
    const row = add('tr', '', body);
    add('th', name, row).setAttribute('scope', 'row');
    for (const cell of cells) add('td', cell, row);
  }
}

function addFigure(label: string): HTMLElement {
  const figure = add('figure');
  figure.setAttribute('aria-label', label);
  return figure;
}

function render({ title, folder, summary, delays, signals, omitted }: Report): void {
  add('h1', title);
  add('p', headline(summary));
  if (summary.error !== null) add('p', summary.error).className = 'problem';
  const verdict = budgetVerdict(summary);
  if (verdict) add('p', verdict).className = summary.budget?.exceeded ? 'problem' : '';
  addTable('delays', delayRows(summary));
  if (summary.channels.length > 0) addTable('channels', channelRows(summary.channels));

  const times = delays[0]?.times ?? [];
  if (times.length > 1) {
    const timeRange: [number, number] = [times[0]!, times.at(-1)!];
    add('h2', 'Delay in ms');
    addPlot(addFigure('Delay of each event over model time'), {
      series: delays,
      height: 200,
      style: 'points',
      timeRange,
    });
    if (signals.length > 0) add('h2', 'Signals');
    for (const signal of signals) {
      addPlot(addFigure(`${signal.name} over model time`), {
        series: [signal],
        height: 130,
        style: 'steps',
        timeRange,
      });
    }
    if (omitted > 0) add('p', `Not plotted: ${plural(omitted, 'further variable')}, in data.csv.`).className = 'aside';
  }
  add('p', `Recorded in ${folder}`).className = 'aside';
}

render(JSON.parse(document.getElementById('report')!.textContent) as Report);
