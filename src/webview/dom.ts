type Content = Node | string | false | undefined;

/** Makes an element. Texts stay text. */
export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string | undefined> = {},
  ...content: Content[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) if (value !== undefined) element.setAttribute(name, value);
  element.append(...content.filter((part) => part !== false && part !== undefined));
  return element;
}

export function button(label: string, onClick: () => void, attributes: Record<string, string> = {}): HTMLButtonElement {
  const element = h('button', { type: 'button', ...attributes }, label);
  element.addEventListener('click', onClick);
  return element;
}

export function select(label: string, options: [value: string, text: string][], value: string): HTMLSelectElement {
  const element = h(
    'select',
    { 'aria-label': label },
    ...options.map(([own, text]) => h('option', { value: own }, text)),
  );
  element.value = value;
  return element;
}

/** The first row is the header, and the first cell of each other row its name. */
export function table(name: string, [header = [], ...rows]: string[][]): HTMLElement {
  const body = rows.map(([first = '', ...cells]) =>
    h('tr', {}, h('th', { scope: 'row' }, first), ...cells.map((cell) => h('td', {}, cell))),
  );
  const head = h('tr', {}, ...header.map((cell) => h('th', { scope: 'col' }, cell)));
  return h(
    'div',
    { class: 'scrolls', tabindex: '0', role: 'group', 'aria-label': header[0] },
    h('table', { class: name }, h('thead', {}, head), h('tbody', {}, ...body)),
  );
}

/** What the page was given. */
export function pageData(): unknown {
  return JSON.parse(document.getElementById('data')!.textContent);
}
