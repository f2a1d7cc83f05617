import { parseReal, significant } from '../../base/value';
import { h, select } from '../dom';
import { cursorNames } from './plots/cursors';
import type { TimeAxis } from './plots/time-axis';
import { checkbox, pushButton, setText, textField, timeText, valueText } from './widgets';

/** The lengths of a rolling window, in real seconds. */
export const windows = [2, 10, 30, 120, 600];

/** The bar above the plots: which time they show, and where the cursors are. */
export class TimeBar {
  readonly element: HTMLElement;
  private readonly status = h('span', { class: 'aside span' });
  private readonly valuesAt = h('span', { class: 'aside values-at' });
  private readonly back: HTMLElement;
  private readonly fields = cursorNames.map((name) => textField(`Time of cursor ${name}`));
  private readonly distance = h('span', { class: 'distance' });
  private readonly cursorPart: HTMLElement;

  /** `speed` is given for a run that goes on. */
  constructor(
    private readonly axis: TimeAxis,
    speed: number | undefined,
  ) {
    const { fields } = this;
    this.back = pushButton(speed === undefined ? 'Show all' : 'Follow the run', () => axis.show(axis.home));
    const zoom = (label: string, name: string, factor: number): HTMLElement => {
      const element = pushButton(label, () => axis.zoom(factor));
      element.ariaLabel = name;
      element.title = `${name}. Drag over a plot to zoom to a part, and double-click to go back.`;
      return element;
    };
    const third = (count: number): number => {
      // The window of a young run reaches past its last sample.
      const length = Math.min(axis.length, Math.max(0, axis.whole[1] - axis.span[0])) || axis.length;
      return Number(timeText(axis.span[0] + (count * length) / 3, length));
    };
    const cursors = checkbox('Cursors', axis.cursors !== undefined, (isOn) => {
      // Cursors would roll out of a window that follows the run.
      if (isOn && speed !== undefined) axis.show(axis.span);
      axis.setCursors(isOn ? [third(1), third(2)] : undefined);
    });
    for (const [which, field] of fields.entries())
      field.addEventListener('change', () => {
        const time = parseReal(field.value.trim()) ?? NaN;
        field.invalid = !Number.isFinite(time);
        if (!field.invalid) axis.moveCursor(which, time);
      });
    const labelled = fields.map((field, which) => h('label', {}, `${cursorNames[which]!} `, field));
    this.cursorPart = h('span', { class: 'cursor-times' }, ...labelled, this.distance);
    this.element = h(
      'div',
      { class: 'bar', role: 'group', 'aria-label': 'Time' },
      speed !== undefined && this.windowMenu(speed),
      zoom('+', 'Zoom in', 0.5),
      zoom('−', 'Zoom out', 2),
      this.back,
      cursors,
      this.cursorPart,
      h('span', { class: 'where' }, this.status, ' ', this.valuesAt),
    );
    axis.on('marks', () => this.showCursors());
    this.showCursors();
  }

  showSpan(): void {
    const { span, length, view, home } = this.axis;
    setText(this.status, `From ${span.map((time) => timeText(time, length)).join(' to ')} s.`);
    this.back.toggleAttribute('disabled', view === home);
  }

  /** Says of which time the legends' values are. Without one, they are the current ones. */
  showValueTime(time: number | undefined): void {
    setText(this.valuesAt, time === undefined ? 'Current values.' : `Values at ${timeText(time, this.axis.length)} s.`);
  }

  private showCursors(): void {
    const { cursors } = this.axis;
    this.cursorPart.hidden = !cursors;
    if (!cursors) return;
    for (const [which, field] of this.fields.entries())
      if (!field.matches(':focus-within')) {
        field.value = String(significant(cursors[which]!, 10));
        field.invalid = false;
      }
    setText(this.distance, `B − A = ${valueText(cursors[1] - cursors[0])} s`);
  }

  private windowMenu(speed: number): HTMLElement {
    const { axis } = this;
    const lengths = windows.map((seconds) => String(significant(seconds * speed, 2)));
    const options = lengths.map((length): [string, string] => [length, `Last ${length} s`]);
    const chosen = typeof axis.home === 'object' && 'last' in axis.home ? String(axis.home.last) : 'all';
    const menu = select('Window', [...options, ['all', 'Whole run']], chosen);
    menu.addEventListener('change', () =>
      axis.show((axis.home = menu.value === 'all' ? 'all' : { last: Number(menu.value) })),
    );
    return menu;
  }
}
