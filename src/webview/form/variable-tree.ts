import type { VariableRow } from '../../api/jobs/form/model-view';
import { h } from '../dom';
import { action, endOf } from './controls';
import { nameTree, partsOf, type NameNode } from './name-tree';

export interface Cell {
  element: HTMLElement;
  update?(): void;
}

export interface Column {
  header: string;
  /** The class of its cells, by which the style sheet sizes them. */
  kind: string;
  cell(variable: VariableRow): Cell | string | undefined;
}

/** What a tick means in this tree. */
export interface Ticks {
  /** Such as `A pin for`, which a name follows. */
  label: string;
  has(name: string): boolean;
  /** Why the tick cannot be changed, if so. */
  lock(variable: VariableRow): string | undefined;
  set(names: string[], isTicked: boolean): void;
}

interface Row {
  element: HTMLElement;
  box: HTMLInputElement;
  cells: Cell[];
}

/** In pixels, as in the style sheet. */
const rowHeight = 24;
const spareRows = 10;
/** Up to this many variables, every group is open at first. */
const fewVariables = 200;

const searchedText = ({ name, causality, description = '' }: VariableRow): string =>
  `${name} ${causality} ${description}`.toLowerCase();

/** The model's variables, to search and to tick. Only the rows in sight are in the page. */
export class VariableTree {
  readonly element: HTMLElement;
  private readonly names: string[];
  /** Made when the tree is first seen, so that a hidden tab costs nothing. */
  private parts: string[][] | undefined;
  /** Made at the first search. */
  private texts: string[] | undefined;
  private readonly search = h('input', { type: 'search', placeholder: 'Search', 'aria-label': 'Search the variables' });
  private readonly onlyTicked = h('input', { type: 'checkbox' });
  private readonly tickers = [
    action('Tick these', () => this.tick(this.found, true), 'Ticks all that the search finds'),
    action('Untick these', () => this.tick(this.found, false), 'Unticks all that the search finds'),
  ];
  private readonly count = h('span', { class: 'aside', role: 'status' });
  private readonly body = h('div', { role: 'rowgroup', class: 'rows' });
  private readonly grid: HTMLElement;
  private readonly rows = new Map<NameNode, Row>();
  /** The places of the variables that the search finds. */
  private found: number[] = [];
  private roots: NameNode[] = [];
  /** The groups that the user has opened or closed since the last search. */
  private readonly toggled = new Set<NameNode>();
  /** The rows that can be scrolled to. */
  private listed: NameNode[] = [];
  /** The one row that the Tab key stops at. */
  private current: NameNode | undefined;

  constructor(
    label: string,
    private readonly variables: readonly VariableRow[],
    private readonly ticks: Ticks,
    private readonly columns: readonly Column[],
  ) {
    this.names = variables.map(({ name }) => name);
    const headers = [{ header: 'Variable', kind: 'name' }, ...columns].map(({ header, kind }) =>
      h('span', { role: 'columnheader', class: kind }, header),
    );
    const head = h('div', { role: 'row', class: 'head' }, ...headers);
    this.grid = h('div', { role: 'treegrid', 'aria-label': label, tabindex: '-1' }, head, this.body);
    const tools = [this.search, h('label', { class: 'field' }, this.onlyTicked, 'Only ticked'), ...this.tickers];
    this.element = h('div', { class: 'variable-tree' }, h('div', { class: 'bar' }, ...tools), this.grid, this.count);
    for (const control of [this.search, this.onlyTicked]) control.addEventListener('input', () => this.filter());
    this.search.addEventListener('keydown', (event) => {
      if (event.key !== 'ArrowDown') return;
      event.preventDefault();
      this.moveTo(this.listed[0]);
    });
    this.grid.addEventListener('scroll', () => this.fill());
    new ResizeObserver(() => {
      if (this.parts) this.fill();
      else if (this.grid.clientHeight > 0) this.filter();
    }).observe(this.grid);
  }

  /** Shows the ticks and the cells anew. */
  update(): void {
    for (const [node, row] of this.rows) this.updateRow(node, row);
    const isLocked = this.found.every((place) => this.ticks.lock(this.variables[place]!) !== undefined);
    for (const ticker of this.tickers) ticker.disabled = isLocked;
    const ticked = this.names.filter((name) => this.ticks.has(name)).length;
    this.count.textContent = `${this.found.length} of ${this.names.length} variables, ${ticked} ticked`;
  }

  private tick(places: readonly number[], isTicked: boolean): void {
    const { ticks } = this;
    const names = places
      .map((place) => this.variables[place]!)
      .flatMap((it) => (ticks.has(it.name) === isTicked || ticks.lock(it) !== undefined ? [] : it.name));
    if (names.length > 0) ticks.set(names, isTicked);
    this.update();
  }

  private filter(): void {
    const words = this.search.value.toLowerCase().match(/\S+/g) ?? [];
    this.parts ??= this.names.map(partsOf);
    if (words.length > 0) this.texts ??= this.variables.map(searchedText);
    this.found = [...this.names.keys()].filter(
      (place) =>
        words.every((word) => this.texts![place]!.includes(word)) &&
        (!this.onlyTicked.checked || this.ticks.has(this.names[place]!)),
    );
    this.roots = nameTree(this.names, this.parts, this.found);
    this.toggled.clear();
    this.current = this.roots[0];
    this.grid.scrollTop = 0;
    this.list();
  }

  private isOpen(node: NameNode): boolean {
    const isAlone = node.depth === 0 && this.roots.length === 1;
    return node.children !== undefined && (isAlone || this.found.length <= fewVariables) !== this.toggled.has(node);
  }

  private toggle(node: NameNode): void {
    if (!this.toggled.delete(node)) this.toggled.add(node);
    this.current = node;
    this.list();
  }

  private list(): void {
    const listed: NameNode[] = [];
    const add = (node: NameNode): void => {
      listed.push(node);
      if (this.isOpen(node)) node.children!.forEach(add);
    };
    this.roots.forEach(add);
    this.listed = listed;
    this.body.style.height = `${listed.length * rowHeight}px`;
    this.grid.ariaRowCount = String(listed.length + 1);
    this.fill();
    this.update();
  }

  /** Rows that stay in sight stay in the page, and so does the current one, which may have the focus. */
  private fill(): void {
    const { grid, rows, listed, body, current } = this;
    const first = Math.max(0, Math.floor(grid.scrollTop / rowHeight) - spareRows);
    const last = Math.min(listed.length, Math.ceil((grid.scrollTop + grid.clientHeight) / rowHeight) + spareRows);
    const indices = Array.from({ length: Math.max(0, last - first) }, (_, i) => first + i);
    const wanted = [...new Set([...indices, ...(current ? [listed.indexOf(current)] : [])])].sort((a, b) => b - a);
    const nodes = new Set(wanted.map((i) => listed[i]));
    for (const [node, { element }] of rows) if (!nodes.has(node) && rows.delete(node)) element.remove();
    let next: HTMLElement | null = null;
    for (const i of wanted) {
      const node = listed[i]!;
      if (!rows.has(node)) body.insertBefore(this.addRow(node), next);
      next = rows.get(node)!.element;
      next.style.top = `${i * rowHeight}px`;
      next.ariaRowIndex = String(i + 2);
    }
  }

  private moveTo(node: NameNode | undefined): void {
    if (!node) return;
    this.current = node;
    this.fill();
    this.update();
    const { element } = this.rows.get(node)!;
    element.focus({ preventScroll: true });
    element.scrollIntoView({ block: 'nearest' });
  }

  /** The keys of a tree. In a field of the row, they are the field's, and Escape leads back to the row. */
  private onKey(node: NameNode, { element, box }: Row, event: KeyboardEvent): void {
    const { listed } = this;
    const page = Math.floor(this.grid.clientHeight / rowHeight) - 1;
    const step = (count: number) => (): void =>
      this.moveTo(listed[Math.max(0, Math.min(listed.length - 1, listed.indexOf(node) + count))]);
    const isOpen = this.isOpen(node);
    const keys: Record<string, (() => void) | undefined> = {
      ArrowDown: step(1),
      ArrowUp: step(-1),
      PageDown: step(page),
      PageUp: step(-page),
      Home: step(-Infinity),
      End: step(Infinity),
      ArrowRight: () => (isOpen ? step(1)() : node.children && this.toggle(node)),
      ArrowLeft: () => (isOpen ? this.toggle(node) : this.moveTo(node.parent)),
      Enter: () => node.children && this.toggle(node),
      ' ': () => box.click(),
    };
    const isInField = event.target !== element && event.target !== box;
    const act = isInField ? (event.key === 'Escape' ? step(0) : undefined) : keys[event.key];
    if (!act || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    act();
  }

  private addRow(node: NameNode): HTMLElement {
    const { name, label, depth, children, places } = node;
    const variable = children ? undefined : this.variables[places[0]!]!;
    const boxLabel = `${this.ticks.label} ${children ? `all of ${name}` : name}`;
    const box = h('input', { type: 'checkbox', tabindex: '-1', 'aria-label': boxLabel });
    const twistie = h('span', { class: 'twistie' });
    twistie.style.marginLeft = `${12 * Math.min(depth, 8)}px`;
    const size = children && h('span', { class: 'aside size' }, String(places.length));
    const title = [name, variable?.description].filter(Boolean).join('\n');
    const heading = h('span', { role: 'gridcell', class: 'name' }, twistie, box, endOf(label, title), size);

    const contents = this.columns.map((column) => variable && column.cell(variable));
    const cells = contents.map((content, i) => {
      const own = { role: 'gridcell', class: this.columns[i]!.kind };
      return typeof content === 'object'
        ? h('span', own, content.element)
        : h('span', { ...own, title: content }, content);
    });
    const element = h('div', { role: 'row', 'aria-level': String(depth + 1) }, heading, ...cells);
    const row = { element, box, cells: contents.filter((content) => typeof content === 'object') };
    box.addEventListener('change', () => this.tick(places, box.checked));
    element.addEventListener('click', ({ target }) => children && target !== box && this.toggle(node));
    element.addEventListener('keydown', (event) => this.onKey(node, row, event));
    element.addEventListener('focusin', () => {
      this.current = node;
      for (const [own, other] of this.rows) this.updateTabStops(own, other);
    });
    this.rows.set(node, row);
    this.updateRow(node, row);
    return element;
  }

  private updateTabStops(node: NameNode, { element, cells }: Row): void {
    for (const stop of [element, ...cells.map((cell) => cell.element)]) stop.tabIndex = node === this.current ? 0 : -1;
  }

  private updateRow(node: NameNode, row: Row): void {
    const { ticks, variables, names } = this;
    const { places, children } = node;
    const { element, box, cells } = row;
    const ticked = places.filter((place) => ticks.has(names[place]!)).length;
    const isLocked = places.every((place) => ticks.lock(variables[place]!) !== undefined);
    box.checked = ticked === places.length;
    box.indeterminate = ticked > 0 && ticked < places.length;
    box.disabled = isLocked;
    box.title = isLocked ? ticks.lock(variables[places[0]!]!)! : '';
    if (children) element.ariaExpanded = String(this.isOpen(node));
    for (const cell of cells) cell.update?.();
    this.updateTabStops(node, row);
  }
}
