/** Things in groups that only ever grow together (union-find). A group goes by the first thing that it was joined from. */
export class Partition<Item> {
  private readonly parents = new Map<Item, Item>();

  find(item: Item): Item {
    let root = item;
    for (let next = this.parents.get(root); next !== undefined; next = this.parents.get(root)) root = next;
    for (let own = item; own !== root;) {
      const next = this.parents.get(own) as Item;
      this.parents.set(own, root);
      own = next;
    }
    return root;
  }

  /** Returns whether they were apart. */
  join(first: Item, second: Item): boolean {
    const [a, b] = [this.find(first), this.find(second)];
    if (a !== b) this.parents.set(b, a);
    return a !== b;
  }

  /** Those with more than one member, each with the thing that it goes by first. */
  groups(): Item[][] {
    const groups = new Map<Item, Item[]>();
    for (const item of this.parents.keys()) {
      const root = this.find(item);
      if (!groups.get(root)?.push(item)) groups.set(root, [root, item]);
    }
    return [...groups.values()];
  }
}
