import type { BlockInterface, DataPin, EventPin } from '../../iec61499/files/block-type';

// In pixels. The font has one width for all characters.
const line = 17;
const character = 7.3;
const notch = 10;
/** The length of a pin's line, on which the squares of its events sit. */
const stub = 34;
const maxRows = 40;
const maxLetters = 32;

function svg(tag: string, attributes: Record<string, string | number>, ...content: (Node | string)[]): SVGElement {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...content);
  return element;
}

/** A long name keeps its end, which tells it from its neighbours. */
const shortened = (name: string): string => (name.length > maxLetters ? `…${name.slice(1 - maxLetters)}` : name);

const widest = (texts: string[]): number => character * Math.max(0, ...texts.map(({ length }) => length));

function abridged(pins: DataPin[]): DataPin[] {
  return pins.length <= maxRows
    ? pins
    : [...pins.slice(0, maxRows - 1), { name: `… ${pins.length - maxRows + 1} more`, type: '' }];
}

/** A block type as 4diac draws it: events above the neck, data below, and each event tied to the data that it carries. */
export function drawBlock(name: string, pins: BlockInterface): SVGElement {
  const sides = [
    { events: pins.eventInputs, data: abridged(pins.inputs) },
    { events: pins.eventOutputs, data: abridged(pins.outputs) },
  ];
  const [inner = 0, outer = 0] = sides.map(({ events, data }) =>
    widest([...events, ...data].map((pin) => shortened(pin.name))),
  );
  const [before = 0, after = 0] = sides.map(
    ({ data }) => widest(['Event', ...data.map(({ type }) => type)]) + stub + 8,
  );
  const width = Math.max(inner + outer + 40, widest([name]) + 4 * notch);
  const neck = line * Math.max(...sides.map(({ events }) => events.length)) + 8;
  const body = neck + line + 4;
  const height = body + line * Math.max(...sides.map(({ data }) => data.length)) + 8;

  const parts = sides.flatMap(({ events, data }, side) => {
    const [edge, out] = side === 0 ? [0, -1] : [width, 1];
    const [inward, outward] = side === 0 ? ['start', 'end'] : ['end', 'start'];
    const eventY = (i: number): number => 4 + line * (i + 0.5);
    const dataY = (i: number): number => body + eventY(i);
    const pin = ({ name, type = 'Event', comment }: EventPin, y: number, kind: string): SVGElement =>
      svg(
        'g',
        {},
        svg('title', {}, comment === undefined ? name : `${name}\n${comment}`),
        svg('path', { class: 'wire', d: type ? `M${edge} ${y}h${out * stub}` : '' }),
        svg('path', {
          class: kind,
          d: type ? `M${edge} ${y - 4}l6 4l-6 4z` : '',
          transform: `translate(${side === 0 ? 0 : -6})`,
        }),
        svg('text', { x: edge - out * 10, y, 'text-anchor': inward }, shortened(name)),
        svg('text', { class: 'type', x: edge + out * (stub + 4), y, 'text-anchor': outward }, type),
      );
    const ties = events.flatMap((event, i) => {
      const x = edge + out * (8 + 9 * i);
      const ys = data.flatMap((it, k) => (event.with?.includes(it.name) ? dataY(k) : []));
      const squares = [eventY(i), ...ys].map((y) => `M${x - 2.5} ${y - 2.5}h5v5h-5z`).join('');
      return ys.length === 0
        ? []
        : [
            svg('path', { class: 'wire', d: `M${x} ${eventY(i)}V${ys.at(-1)!}` }),
            svg('path', { class: 'with', d: squares }),
          ];
    });
    return [
      ...events.map((it, i) => pin(it, eventY(i), 'event')),
      ...data.map((it, i) => pin(it, dataY(i), it.type === 'BOOL' ? 'bool' : 'data')),
      ...ties,
    ];
  });
  const outline = `M0 0H${width}V${neck}h${-notch}V${body}h${notch}V${height}H0V${body}h${notch}V${neck}H0z`;
  const label = `The block ${name}, with the inputs ${sides[0]!.data.map((it) => it.name).join(', ')} and the outputs ${sides[1]!.data.map((it) => it.name).join(', ')}`;
  const whole = before + width + after;
  return svg(
    'svg',
    { class: 'block', role: 'img', 'aria-label': label, width: whole, viewBox: `${-before} -1 ${whole} ${height + 2}` },
    svg('path', { class: 'outline', d: outline }),
    svg('text', { class: 'name', x: width / 2, y: (neck + body) / 2, 'text-anchor': 'middle' }, name),
    ...parts,
  );
}
