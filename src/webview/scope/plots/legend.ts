import type { Reading } from '../../../analysis/scope/frames';
import { maxLabels } from '../../../analysis/scope/track';
import { h } from '../../dom';
import type { Line } from './plot';
import { setText, valueText } from '../widgets';

const measures = ['A', 'B', 'B − A', 'min', 'max'];

function textOf({ labels }: Reading, value: number): string {
  // NaN is a gap: the signal was not read then, or had no value.
  if (Number.isNaN(value)) return '–';
  return labels ? labels[value]! : valueText(value);
}

/** Rounds a real. A whole number stays as it is, since it may have more digits than a double. */
export function shownValue(text: string): string {
  return /^-?\d+(\.\d+|(\.\d+)?e[+-]\d+)$/.test(text) ? valueText(Number(text)) : text;
}

export function swatch({ colour, isDashed }: Line): HTMLElement {
  const element = h('span', { class: isDashed ? 'swatch dashed' : 'swatch' });
  element.style.color = `var(--${colour})`;
  return element;
}

/** The name of one curve, with its value and what the cursors measure on it. */
export class LegendRow {
  readonly element: HTMLElement;
  private readonly value = h('span', { class: 'value' });
  private readonly cells = measures.map((name) => h('span', { 'data-measure': name }));
  private readonly measured = h(
    'span',
    { class: 'measured', hidden: '' },
    ...this.cells.map((cell, i) => h('span', {}, h('span', { class: 'aside' }, `${measures[i]!} `), cell)),
  );
  private readonly note = h('span', { class: 'aside' });

  constructor(
    readonly line: Line,
    name: string,
    private readonly remark: string,
    tools: HTMLElement[] = [],
  ) {
    this.element = h(
      'div',
      { class: 'legend', role: 'group', 'aria-label': name },
      h('span', { class: 'told' }, h('span', { class: 'name' }, swatch(line), name), this.value, this.note),
      h('span', { class: 'tools' }, ...tools),
      this.measured,
    );
  }

  /**
   * The reading is at one time, and then at the cursors if there are any. A `current` value takes the place of the
   * first, and so does the last sample of a signal that ends before that time.
   */
  show(reading: Reading | null, current: string | undefined): void {
    const isFull = (reading?.labels?.length ?? 0) >= maxLabels;
    const lack = isFull ? `only its first ${maxLabels} texts are drawn` : this.remark;
    const last = current === undefined ? reading?.last : undefined;
    const notes = [last && `at its end, ${valueText(last.time)} s`, reading || this.remark ? lack : 'no samples'];
    setText(this.note, notes.filter(Boolean).join('; '));
    setText(this.value, current ?? (reading ? textOf(reading, last?.value ?? reading.values[0]!) : '–'));
    this.measured.hidden = !reading || reading.values.length < 3;
    if (!reading || this.measured.hidden) return;
    const { values, range, labels } = reading;
    const change = values[2]! - values[1]!;
    const numbers = [change, ...(range ?? [NaN, NaN])].map((it) => (Number.isNaN(it) || labels ? '–' : valueText(it)));
    const texts = [textOf(reading, values[1]!), textOf(reading, values[2]!), ...numbers];
    texts.forEach((text, i) => setText(this.cells[i]!, text));
  }
}
