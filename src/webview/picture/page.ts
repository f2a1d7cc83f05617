import type { Diagnostic } from '../../base/diagnostic';
import { layOut } from '../../picture/layout/layout';
import type { Marks } from '../../picture/marks';
import { keyOf, type LiveName, type Sheet } from '../../picture/sheet';
import { h } from '../dom';
import { icon, link } from './controls';
import { Details } from './details';
import { listenToClicks, listenToKeys, type Gestures } from './gestures';
import type { FromPicture, ToPicture } from './messages';
import { RunBar } from './run-bar';
import { moved, pinOf, placeOf, search, wholeShape, type Direction, type Selection } from './selection';
import type { Readings } from './shape-drawing';
import { SheetDrawing } from './sheet-drawing';
import { svg } from './svg';
import { Toolbar } from './toolbar';
import { Viewport, type View } from './viewport';

/** Below this scale, the values of pins are too small to read. Then the run is asked for no more than so many. */
const [valueScale, maxUnreadable] = [0.35, 300];
const noMarks: Marks = { findings: [], delays: [] };

/** The same part in the next version of a sheet, if it is still there. */
function carriedOver(selection: Selection, before: Sheet, after: Sheet): Selection | undefined {
  const { name, form, caption } = before.shapes[selection.shape]!;
  const own = pinOf(before, selection);
  const shape = after.shapes.findIndex((it) => it.name === name && it.form === form && it.caption === caption);
  const pin = own && after.shapes[shape]?.pins.findIndex((it) => it.name === own.name && it.side === own.side);
  return shape < 0 || pin === -1 ? undefined : { shape, pin };
}

/** Holds what the picture shows, and joins its parts. */
export class PicturePage implements Gestures {
  readonly elements: HTMLElement[];
  private readonly content = svg('g');
  private readonly canvas = svg('svg', { class: 'canvas', tabindex: 0, role: 'application' }, this.content);
  private readonly viewport = new Viewport(this.canvas, this.content, () => this.look());
  private readonly banner = h('p', { class: 'banner finding', role: 'alert', hidden: '' });
  private readonly empty = h('p', { class: 'empty aside', hidden: '' }, 'There is nothing to draw here.');
  private readonly spoken = h('p', { class: 'spoken', 'aria-live': 'polite' });
  private readonly toolbar = new Toolbar({
    goOut: (depth) => this.goOut(depth),
    find: (text, number) => this.selectMatch(text, number),
    zoom: (factor) => this.viewport.zoom(factor),
    fit: () => this.viewport.fit(),
    showFindings: () => this.showList(() => this.details.showFindings()),
    showKeys: () => this.showList(() => this.details.showKeys()),
  });
  private readonly details = new Details({
    reveal: (place) => this.send({ kind: 'reveal', place }),
    goInside: (shape) => this.goInside({ shape }),
    goToFinding: (entry) => this.goToFinding(entry),
    change: (name, text) => this.change(name, text),
    close: () => {
      this.select(undefined);
      this.canvas.focus();
    },
  });
  private readonly run = new RunBar({
    start: () => this.send({ kind: 'start' }),
    choose: (source) => this.send({ kind: 'choose', source }),
    releaseAll: () => this.change(undefined, undefined),
  });
  /** Of the sheets that were left, by their routes. */
  private readonly views = new Map<string, View>();
  private drawing: SheetDrawing | undefined;
  private route: string[] = [];
  private selection: Selection | undefined;
  private marks = noMarks;
  private readings: Readings = new Map();
  private watched = '';

  constructor(private readonly send: (message: FromPicture) => void) {
    const stage = h('main', { class: 'stage' }, this.canvas, this.empty, this.details.element);
    this.elements = [this.toolbar.element, this.banner, stage, this.run.element, this.spoken];
    listenToKeys(this.canvas, this.viewport, this);
    listenToClicks(this.canvas, this.viewport, this);
    for (const part of [this.toolbar.element, this.details.element])
      part.addEventListener('keydown', ({ key }) => key === 'Escape' && this.canvas.focus());
  }

  /** The next message must wait until this one is done. */
  async receive(message: ToPicture): Promise<void> {
    switch (message.kind) {
      case 'sheet':
        return this.draw(message);
      case 'unreadable':
        return this.complain(message.finding);
      case 'marks':
        this.run.offerStart(message.canStart);
        return this.mark(message.marks);
      case 'sources':
        if (message.chosen !== this.run.chosen) this.readings = new Map();
        this.run.showSources(message.sources, message.chosen);
        return this.showValues();
      case 'values':
        if (message.source !== this.run.chosen) return;
        this.readings = new Map(message.readings.map((it) => [it.key, it]));
        this.run.show(message);
        return this.showValues();
      case 'changed':
        return this.details.field?.answer(message.refusal);
    }
  }

  /** The last drawing stays, faded. */
  complain(finding: Diagnostic): void {
    const message = link(finding.message, () => this.send({ kind: 'reveal', place: finding }));
    this.banner.replaceChildren(icon('error'), message);
    this.banner.hidden = false;
    this.canvas.classList.add('stale');
  }

  selectionAt(target: Element): Selection | undefined {
    return this.drawing?.selectionAt(target);
  }

  hasInside({ shape, wire }: Selection): boolean {
    return wire === undefined && this.drawing?.sheet.shapes[shape]?.inside !== undefined;
  }

  select(selection: Selection | undefined): void {
    const { drawing, details } = this;
    this.selection = selection;
    drawing?.select(selection);
    if (!drawing || !selection) return details.hide();
    this.spoken.textContent = details.showSelection(drawing.sheet, selection);
    details.mark(this.marks);
    this.showValues();
    this.look();
  }

  move(direction: Direction): void {
    const { drawing, selection } = this;
    if (!drawing?.sheet.shapes.length) return;
    this.goTo(selection ? moved(drawing.sheet, drawing.layout, selection, direction) : wholeShape(drawing.sheet, 0));
  }

  togglePins(): void {
    if (!this.drawing || !this.selection) return;
    const { sheet } = this.drawing;
    const { shape, pin } = this.selection;
    this.goTo(pin === undefined && sheet.shapes[shape]!.pins.length > 0 ? { shape, pin: 0 } : wholeShape(sheet, shape));
  }

  showSource(): void {
    if (this.drawing && this.selection)
      this.send({ kind: 'reveal', place: placeOf(this.drawing.sheet, this.selection) });
  }

  goInside(selection = this.selection): void {
    const step = selection && this.drawing?.sheet.shapes[selection.shape]?.inside?.step;
    if (step !== undefined) this.open([...this.route, step], true);
  }

  goOut(depth = this.route.length - 1): void {
    if (depth >= 0) this.open(this.route.slice(0, depth), false);
  }

  edit(): void {
    this.details.field?.focus();
    this.keepInSight();
  }

  find(): void {
    this.toolbar.search.focus();
  }

  private open(route: string[], descends: boolean): void {
    this.send({ kind: 'open', route, descends });
    this.canvas.focus();
  }

  private async draw({ sheet, route, titles }: ToPicture & { kind: 'sheet' }): Promise<void> {
    const { drawing: before, route: left } = this;
    const isSameRoute = route.join('\n') === left.join('\n');
    this.banner.hidden = true;
    this.canvas.classList.remove('stale');
    // What the user is typing into the details stays, unless the sheet has really changed.
    if (isSameRoute && before && JSON.stringify(sheet) === JSON.stringify(before.sheet)) return;

    const layout = await layOut(sheet);
    if (before) this.views.set(left.join('\n'), this.viewport.view);
    this.drawing = new SheetDrawing(sheet, layout);
    this.route = route;
    this.content.replaceChildren(this.drawing.element);
    this.empty.hidden = sheet.shapes.length > 0;
    this.canvas.ariaLabel = `The picture of ${titles.at(-1)!}. The arrow keys go through its parts.`;
    this.toolbar.showTitles(titles);
    this.mark(noMarks);
    if (!isSameRoute) this.select(undefined);
    else if (before && this.selection) this.select(carriedOver(this.selection, before.sheet, sheet));
    this.viewport.show(layout.bounds, this.views.get(route.join('\n')));
    this.showValues();
    if (!before && document.hasFocus()) this.canvas.focus();
  }

  private mark(marks: Marks): void {
    if (marks !== noMarks && JSON.stringify(marks) === JSON.stringify(this.marks)) return;
    this.marks = marks;
    for (const part of [this.drawing, this.toolbar, this.details]) part?.mark(marks);
  }

  private showValues(): void {
    this.drawing?.show(this.readings);
    this.details.show(this.readings, this.run.chosen !== undefined);
  }

  /** Draws what has come into sight, and asks for its values. */
  private look(): void {
    if (!this.drawing) return;
    const { inSight, view } = this.viewport;
    this.drawing.focusOn(inSight);
    const all = this.drawing.liveNames(true);
    const isWasted = view.scale < valueScale && all.length > maxUnreadable;
    const names = new Map((isWasted ? this.drawing.liveNames(false) : all).map((it) => [keyOf(it), it]));
    const watched = [...names.keys()].join('\n');
    if (watched !== this.watched) this.send({ kind: 'watch', names: [...names.values()] });
    this.watched = watched;
  }

  private goTo(selection: Selection): void {
    this.viewport.approach(this.drawing!.areaOf(selection));
    this.select(selection);
    this.keepInSight();
  }

  private keepInSight(): void {
    if (this.selection) this.viewport.reveal(this.drawing!.areaOf(this.selection), this.details.element.offsetHeight);
  }

  private selectMatch(text: string, number: number): number {
    const matches = this.drawing ? search(this.drawing.sheet, text) : [];
    if (matches.length > 0) this.goTo(matches.at(number % matches.length)!);
    else this.select(undefined);
    return matches.length;
  }

  private goToFinding({ finding, shapes: [shape] }: Marks['findings'][number]): void {
    if (shape !== undefined && !this.selection) {
      this.goTo(wholeShape(this.drawing!.sheet, shape));
      this.canvas.focus();
    }
    this.send({ kind: 'reveal', place: finding });
  }

  private showList(fill: () => void): void {
    this.select(undefined);
    fill();
    this.details.mark(this.marks);
    this.details.element.querySelector('button')!.focus();
  }

  /** Without a text it releases the pin, and without a name every pin. */
  private change(name: LiveName | undefined, text: string | undefined): void {
    const source = this.run.chosen;
    if (source === undefined) return;
    this.send(name && text !== undefined ? { kind: 'change', source, name, text } : { kind: 'release', source, name });
  }
}
