// A sorted list of reusable items. Listing eight branches spends an eighth of its time on an ordinary insertion sort,
// since a processor cannot guess the order, so this one moves only numbers and picks their places by arithmetic.

const FIRST_CAPACITY = 16;

/** Items in rising order of `key`; of equal ones, the earlier first. */
export class Ranking<Item extends { readonly key: number }> {
  length = 0;

  private readonly items: Item[];
  /** For each place: which of the items is there, and its key. The places from `length` on hold spare items. */
  private order = Int32Array.from({ length: FIRST_CAPACITY }, (_, i) => i);
  private keys = new Float64Array(FIRST_CAPACITY);

  constructor(private readonly create: () => Item) {
    this.items = Array.from(this.order, create);
  }

  /** At `length`, it is the spare item that `insertSpare` takes. */
  at(place: number): Item {
    return this.items[this.order[place]];
  }

  /** Returns its place. */
  insertSpare(): number {
    const { order, keys } = this;
    let place = this.length++;
    const own = order[place];
    const { key } = this.items[own];
    for (let i = place - 1; i >= 0; i--) {
      const shift = +(key < keys[i]);
      keys[i + shift] = keys[i];
      order[i + shift] = order[i];
      place -= shift;
    }
    keys[place] = key;
    order[place] = own;
    if (this.length === order.length) this.grow();
    return place;
  }

  remove(place: number): void {
    const { order, keys } = this;
    const removed = order[place];
    order.copyWithin(place, place + 1, this.length);
    keys.copyWithin(place, place + 1, this.length);
    order[--this.length] = removed;
  }

  private grow(): void {
    const { order, keys, length } = this;
    this.items.push(...Array.from(order, this.create));
    this.order = Int32Array.from(this.items, (_, i) => (i < length ? order[i] : i));
    this.keys = new Float64Array(2 * length);
    this.keys.set(keys);
  }
}
