export function addTo<Key, Item>(groups: Map<Key, Item[]>, key: Key, item: Item): void {
  if (groups.has(key)) groups.get(key)!.push(item);
  else groups.set(key, [item]);
}

export function grouped<Key, Item>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) addTo(groups, keyOf(item), item);
  return groups;
}

export const sum = (terms: readonly number[]): number => terms.reduce((total, term) => total + term, 0);
