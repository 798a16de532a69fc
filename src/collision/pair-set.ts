export type NamePair = readonly [string, string];

/** Pairs of names, in either order. */
export class PairSet {
  private readonly partners = new Map<string, Set<string>>();

  constructor(pairs: Iterable<NamePair>) {
    for (const [a, b] of pairs) this.partners.set(a, (this.partners.get(a) ?? new Set<string>()).add(b));
  }

  has(a: string, b: string): boolean {
    return (this.partners.get(a)?.has(b) || this.partners.get(b)?.has(a)) ?? false;
  }
}
