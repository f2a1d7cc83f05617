export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** `a, b, and c`. `Intl.ListFormat` says the same, but its first use takes 0.02 s. */
export function inWords(items: Iterable<string>, joint: 'and' | 'or' = 'and'): string {
  const all = [...items];
  return all.length < 3 ? all.join(` ${joint} `) : `${all.slice(0, -1).join(', ')}, ${joint} ${all.at(-1)!}`;
}
