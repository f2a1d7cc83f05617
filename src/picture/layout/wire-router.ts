import type { Point, Side } from '../sheet';
import { Heap } from './heap';
import { boundsOf, pitch, type Rectangle } from './measures';

/** Where a wire meets a frame. Each pin has a number of its own, from 1. */
export interface Port extends Point {
  id: number;
  side: Side;
}

export interface Route {
  /** Its ends and its corners. */
  points: Point[];
  /** Where it leaves or joins another wire of the same pin. */
  junctions: Point[];
}

const costs = { step: 4, sharedStep: 2, bend: 24, crossing: 12 };
/**
 * The searches that are tried in turn. With a `haste` above 1, one looks at fewer ways and may miss the best. `overlap`
 * is the cost of a step along another wire.
 */
const manners = {
  careful: { haste: 1, overlap: 400 },
  hasty: { haste: 3, overlap: 400 },
  blunt: { haste: 6, overlap: 4 },
};
/** The free cells around the drawing. */
const border = 24;
/** The grid's memory is taken only where it is touched. Beyond this size, wires are not led around anything. */
const maxCells = 40_000_000;
/** How many cells all careful searches of a sheet may visit together, and all hasty ones. */
const effort = 600_000;
/** Stands for the pin where there are several. */
const several = -1;

const outward = ({ side }: Port): number => (side === 'left' ? -1 : 1);

/** The plainest way, for a wire for which no better one is found in time. */
function elbow(from: Port, to: Port): Route {
  const [start, end] = [from.x + outward(from) * pitch, to.x + outward(to) * pitch];
  const y = (from.y + to.y) / 2;
  const corners = [
    { x: start, y: from.y },
    { x: start, y },
    { x: end, y },
    { x: end, y: to.y },
  ];
  return { points: [from, ...corners, to], junctions: [] };
}

/**
 * Finds ways on a grid with A*. A state of the search is `2 * cell + axis`, where the axis is that of the step that led
 * there, and 1 is vertical. An edge has the number of the cell left of it or above it, in the same form.
 */
class Grid {
  private readonly columns: number;
  private readonly isBlocked: Uint8Array;
  /** The source pin of the wires at each cell and on each edge, and the pin that those on an edge lead to. */
  private readonly cellSources: Int32Array;
  private readonly edgeSources: Int32Array;
  private readonly edgeTargets: Int32Array;
  private readonly spent: Int32Array;
  private readonly previous: Int32Array;
  /** The number of the last search that reached each state. It is negative once that search is done with it. */
  private readonly reached: Int32Array;
  private searches = 0;

  constructor(
    private readonly area: Rectangle,
    obstacles: readonly Rectangle[],
  ) {
    const columns = (this.columns = area.width / pitch + 1);
    const cells = columns * (area.height / pitch + 1);
    this.isBlocked = new Uint8Array(cells).fill(1, 0, columns).fill(1, cells - columns);
    for (let cell = 0; cell < cells; cell += columns) this.isBlocked[cell] = 1;
    for (const { x, y, width, height } of obstacles)
      for (let row = y; row <= y + height; row += pitch) {
        const first = this.cellAt({ x, y: row });
        this.isBlocked.fill(1, first, first + width / pitch + 1);
      }
    this.cellSources = new Int32Array(cells);
    this.edgeSources = new Int32Array(2 * cells);
    this.edgeTargets = new Int32Array(2 * cells);
    this.spent = new Int32Array(2 * cells);
    this.previous = new Int32Array(2 * cells);
    this.reached = new Int32Array(2 * cells);
  }

  /** Keeps other wires from bending right in front of a pin. */
  reserve(port: Port, source: number): void {
    this.cellSources[this.cellAt(port) + outward(port)] ||= source;
  }

  /** The cells from one pin to the other, unless that takes more visits than `limit`. */
  search(from: Port, to: Port, { haste, overlap }: typeof manners.careful, limit: number): number[] | undefined {
    const { columns, isBlocked, cellSources, edgeSources, edgeTargets, spent, previous, reached } = this;
    const search = ++this.searches;
    const [start, goal] = [this.cellAt(from) + outward(from), this.cellAt(to) + outward(to)];
    const [goalColumn, goalRow] = [goal % columns, Math.floor(goal / columns)];
    const steps = [1, -1, columns, -columns];
    const open = new Heap();
    open.push(2 * start, 0);
    spent[2 * start] = 0;
    reached[2 * start] = search;
    for (let state, visits = 0; (state = open.pop()) !== undefined && visits < limit;) {
      if (reached[state] === -search) continue;
      reached[state] = -search;
      visits++;
      const cell = state >> 1;
      if (cell === goal) {
        const cells = [this.cellAt(to)];
        for (; state !== 2 * start; state = previous[state]!) cells.push(state >> 1);
        return [...cells, start, this.cellAt(from)].reverse();
      }
      const isOnOther = cellSources[cell] !== 0 && cellSources[cell] !== from.id;
      for (let direction = 0; direction < 4; direction++) {
        const next = cell + steps[direction]!;
        const axis = direction >> 1;
        const nextState = 2 * next + axis;
        if (isBlocked[next] || reached[nextState] === -search) continue;
        const edge = 2 * Math.min(cell, next) + axis;
        const isShared = edgeSources[edge] === from.id || edgeTargets[edge] === to.id;
        let cost = spent[state]! + (isShared ? costs.sharedStep : costs.step);
        if (!isShared && edgeSources[edge] !== 0) cost += overlap;
        if (!isShared && cellSources[next] !== 0 && cellSources[next] !== from.id) cost += costs.crossing;
        if (axis !== (state & 1)) cost += costs.bend + (isOnOther && !isShared && cell !== start ? overlap : 0);
        if (next === goal && axis === 1) cost += costs.bend;
        if (reached[nextState] === search && spent[nextState]! <= cost) continue;
        reached[nextState] = search;
        spent[nextState] = cost;
        previous[nextState] = state;
        const down = Math.abs(Math.floor(next / columns) - goalRow);
        const distance = Math.abs((next % columns) - goalColumn) + down;
        const bends = next === goal ? 0 : axis === 1 ? 1 : down > 0 ? 2 : 0;
        open.push(nextState, cost + haste * distance * costs.step + bends * costs.bend);
      }
    }
    return undefined;
  }

  /** Takes these cells for a wire. */
  lay(cells: number[], from: Port, to: Port): Route {
    const { cellSources, edgeSources, edgeTargets } = this;
    const route: Route = { points: [from], junctions: [] };
    let wasShared: boolean | undefined;
    for (let i = 1; i < cells.length; i++) {
      const [cell, next] = [cells[i - 1]!, cells[i]!];
      const edge = 2 * Math.min(cell, next) + (Math.abs(next - cell) === 1 ? 0 : 1);
      const isShared = edgeSources[edge] === from.id || edgeTargets[edge] === to.id;
      if (wasShared === !isShared) route.junctions.push(this.pointAt(cell));
      wasShared = isShared;
      edgeSources[edge] = edgeSources[edge] === 0 || edgeSources[edge] === from.id ? from.id : several;
      edgeTargets[edge] = edgeTargets[edge] === 0 || edgeTargets[edge] === to.id ? to.id : several;
      cellSources[next] = cellSources[next] === 0 || cellSources[next] === from.id ? from.id : several;
      if (i > 1 && next - cell !== cell - cells[i - 2]!) route.points.push(this.pointAt(cell));
    }
    route.points.push(to);
    return route;
  }

  private cellAt({ x, y }: Point): number {
    return ((y - this.area.y) / pitch) * this.columns + (x - this.area.x) / pitch;
  }

  private pointAt(cell: number): Point {
    return { x: this.area.x + (cell % this.columns) * pitch, y: this.area.y + Math.floor(cell / this.columns) * pitch };
  }
}

/** Whether a wire can go straight across from one pin to the other. */
function isStraight([from, to]: [Port, Port], frames: readonly Rectangle[]): boolean {
  if (from.y !== to.y || from.side === to.side || Math.sign(to.x - from.x) !== outward(from)) return false;
  const [left, right] = [Math.min(from.x, to.x), Math.max(from.x, to.x)];
  return !frames.some(({ x, y, width, height }) => x < right && x + width > left && y <= to.y && y + height >= to.y);
}

/**
 * Leads wires around the frames, with few bends and crossings. Two wires run along one line only if they have a pin in
 * common, or if there is no other way.
 */
export function routeWires(frames: readonly Rectangle[], wires: readonly [from: Port, to: Port][]): Route[] {
  // So it is in a mapping's sheet, whose grid could have millions of cells.
  if (wires.every((wire) => isStraight(wire, frames))) return wires.map((points) => ({ points, junctions: [] }));
  const { x, y, width, height } = boundsOf(frames);
  const room = border * pitch;
  const area = { x: x - room, y: y - room, width: width + 2 * room, height: height + 2 * room };
  if ((area.width * area.height) / pitch ** 2 > maxCells) return wires.map((it) => elbow(...it));

  const grid = new Grid(area, frames);
  for (const [from, to] of wires) for (const port of [from, to]) grid.reserve(port, from.id);
  const lengthOf = ([from, to]: [Port, Port]): number => Math.abs(from.x - to.x) + 4 * Math.abs(from.y - to.y);
  const totalLength = wires.reduce((sum, wire) => sum + lengthOf(wire), 0);
  const routes = new Map<[Port, Port], Route>();
  // The short ones have the fewest ways to choose from.
  for (const wire of wires.toSorted((a, b) => lengthOf(a) - lengthOf(b))) {
    const cells =
      grid.search(...wire, manners.careful, effort / wires.length) ??
      grid.search(...wire, manners.hasty, (effort * lengthOf(wire)) / totalLength) ??
      grid.search(...wire, manners.blunt, 1000 + (4 * lengthOf(wire)) / pitch);
    routes.set(wire, cells ? grid.lay(cells, ...wire) : elbow(...wire));
  }
  return wires.map((wire) => routes.get(wire)!);
}
