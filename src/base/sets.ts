/** Adds the item, and tells whether it was not there yet. */
export function addNew<T>(set: Set<T>, item: T): boolean {
  return set.size < set.add(item).size;
}
