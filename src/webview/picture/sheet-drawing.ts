import type { Layout } from '../../picture/layout/layout';
import { boundsOf, overlap, pinPoint, rowHeight, type Rectangle } from '../../picture/layout/measures';
import type { Marks } from '../../picture/marks';
import type { LiveName, Pin, Sheet } from '../../picture/sheet';
import { drawTransition, drawWire, pinAt } from './line-drawing';
import { pinOf, wholeShape, wiresAt, type Selection } from './selection';
import { readingOf, ShapeDrawing, type Readings } from './shape-drawing';
import { svg } from './svg';

/** With more than these in sight, only outlines are drawn. Nobody could read the texts. */
const maxDetailed = { shapes: 250, pins: 2500 };
/** Of more connections than these, only those in sight are drawn. */
const maxStandingWires = 5000;

/** A sheet as elements. What it costs to move it or to show values depends only on what is in sight. */
export class SheetDrawing {
  readonly element = svg('g');
  private readonly shapes: ShapeDrawing[];
  private readonly wireLayer = svg('g');
  /** Those that are drawn, by their indices. */
  private readonly wires = new Map<number, SVGGElement>();
  /** Present if wires come and go with the sight. */
  private readonly wireBounds: Rectangle[] | undefined;
  private readonly transitions: SVGGElement[];
  /** The shapes that have their texts, each with those of its pins that are drawn. */
  private detailed = new Map<number, Set<number>>();
  private readings: Readings = new Map();
  private selection: Selection | undefined;
  private highlighted: Element[] = [];

  constructor(
    readonly sheet: Sheet,
    readonly layout: Layout,
  ) {
    const againstFlow = new Set<Pin>();
    for (const wire of sheet.wires) {
      const [from, to] = [pinAt(sheet, wire.from), pinAt(sheet, wire.to)];
      if (from.side === 'left') againstFlow.add(from);
      if (to.side === 'right') againstFlow.add(to);
    }
    if (sheet.wires.length > maxStandingWires) this.wireBounds = layout.wires.map(({ points }) => boundsOf(points));
    else for (const i of sheet.wires.keys()) this.addWire(i);
    this.transitions = sheet.transitions.map(({ condition }, i) => drawTransition(condition, layout.transitions[i]!));
    this.shapes = sheet.shapes.map((shape, i) => new ShapeDrawing(shape, layout.frames[i]!, i, againstFlow));
    for (const part of [this.wireLayer, ...this.transitions, ...this.shapes.map((it) => it.element)])
      this.element.append(part);
  }

  /** What a click on this element means. */
  selectionAt(target: Element): Selection | undefined {
    const [wire, shape, pin] = ['wire', 'shape', 'pin'].map((key) => {
      const text = target.closest<SVGElement>(`[data-${key}]`)?.dataset[key];
      return text === undefined ? undefined : Number(text);
    });
    if (wire !== undefined) return { ...this.sheet.wires[wire]!.to, wire };
    if (shape === undefined) return undefined;
    return pin === undefined ? wholeShape(this.sheet, shape) : { shape, pin };
  }

  areaOf(selection: Selection): Rectangle {
    const [frame, pin] = [this.layout.frames[selection.shape]!, pinOf(this.sheet, selection)];
    if (!pin) return frame;
    const { y } = pinPoint(this.sheet.shapes[selection.shape]!, frame, pin);
    return { ...frame, y: frame.y + y - rowHeight / 2, height: rowHeight };
  }

  /** Draws the texts of what is in sight, and on a crowded sheet its wires. */
  focusOn(sight: Rectangle): void {
    this.wireBounds?.forEach((bounds, i) => {
      if (overlap(bounds, sight)) return this.addWire(i);
      this.wires.get(i)?.remove();
      this.wires.delete(i);
    });
    const shapes = this.layout.frames.flatMap((frame, i) => (overlap(frame, sight) ? i : []));
    const pinsOf = (index: number): Set<number> => {
      const [shape, frame, seen] = [this.sheet.shapes[index]!, this.layout.frames[index]!, new Set<number>()];
      const middle = sight.y + sight.height / 2 - frame.y;
      shape.pins.forEach((pin, i) => {
        if (2 * Math.abs(pinPoint(shape, frame, pin).y - middle) < sight.height + rowHeight) seen.add(i);
      });
      return seen;
    };
    const before = this.detailed;
    this.detailed = new Map(shapes.length > maxDetailed.shapes ? [] : shapes.map((shape) => [shape, pinsOf(shape)]));
    const seen = [...this.detailed.values()];
    if (seen.reduce((sum, { size }) => sum + size, 0) > maxDetailed.pins) for (const pins of seen) pins.clear();
    for (const i of new Set([...before.keys(), ...this.detailed.keys()]))
      this.shapes[i]!.setDetails(this.detailed.get(i), this.readings);
    this.select(this.selection);
  }

  /** The variables of the selection and of the ECCs in sight, and with `hasPins` those of the pins that are drawn. */
  liveNames(hasPins: boolean): LiveName[] {
    const { sheet, selection } = this;
    const names = Array.from(this.detailed, ([shape, drawn]) => {
      const { chart, pins } = sheet.shapes[shape]!;
      return [chart, ...(hasPins ? Array.from(drawn, (pin) => pins[pin]!.live) : [])];
    });
    if (selection) names.push([sheet.shapes[selection.shape]!.chart, pinOf(sheet, selection)?.live]);
    return names.flat().filter((name) => name !== undefined);
  }

  mark({ findings, delays }: Marks): void {
    const marks = this.shapes.map(() => ({ findings: [] as Marks['findings'], delays: [] as string[] }));
    for (const entry of findings) for (const shape of entry.shapes) marks[shape]!.findings.push(entry);
    for (const { delay, shape } of delays) marks[shape]!.delays.push(delay.label);
    for (const [i, own] of marks.entries())
      this.shapes[i]!.mark(
        own.findings.map((it) => it.finding),
        own.delays,
      );
    this.show(this.readings);
  }

  show(readings: Readings): void {
    const { sheet } = this;
    this.readings = readings;
    for (const [i, shape] of this.shapes.entries())
      if (this.detailed.has(i) || sheet.shapes[i]!.form === 'state') shape.show(readings);
    for (const [i, element] of this.wires) this.showWire(i, element);
  }

  select(selection: Selection | undefined): void {
    this.selection = selection;
    for (const element of this.highlighted) element.classList.remove('selected');
    this.highlighted = selection ? this.partsOf(selection) : [];
    for (const element of this.highlighted) element.classList.add('selected');
  }

  private addWire(index: number): void {
    if (this.wires.has(index)) return;
    const element = drawWire(this.sheet, index, this.layout.wires[index]!);
    this.wires.set(index, element);
    this.showWire(index, element);
    this.wireLayer.append(element);
  }

  private showWire(index: number, element: SVGGElement): void {
    const { sheet, readings } = this;
    const { from, to } = sheet.wires[index]!;
    const reading = readingOf(readings, pinAt(sheet, from).live ?? pinAt(sheet, to).live);
    element.classList.toggle('true', reading?.full === 'TRUE');
  }

  private partsOf(selection: Selection): Element[] {
    const { shape, pin, wire } = selection;
    const wires = wiresAt(this.sheet, selection).flatMap((i) => this.wires.get(i) ?? []);
    if (wire !== undefined) return wires;
    const own = this.shapes[shape]!;
    const isWhole = pin === undefined || this.sheet.shapes[shape]!.form === 'terminal';
    const leaving = this.transitions.filter((_, i) => {
      const { from, condition } = this.sheet.transitions[i]!;
      return from === shape || condition === shape;
    });
    return [(isWhole ? undefined : own.pinElement(pin)) ?? own.element, ...wires, ...leaving];
  }
}
