import { intArray } from '../../jvm/slab.js';

/** Finds a pool index by an entry's tag and two numbers. A hit allocates nothing, which a `Map` key would. */
export class EntryTable {
  // Open addressing, four words a place: tag (0 if free), first, second, index.
  private places: Int32Array;
  private count = 0;

  /** `poolCount` is about how large the pool will be. Half of a pool is usually texts, which are not kept here. */
  constructor(poolCount = 127) {
    this.places = intArray(4 << (32 - Math.clz32(poolCount)));
  }

  /** The index of the entry. If it is new, it gets `nextIndex`. */
  intern(tag: number, first: number, second: number, nextIndex: number): number {
    const { places } = this;
    const hash = Math.imul(Math.imul(first, 0x9e3779b1) ^ second ^ (tag << 24), 0x85ebca6b);
    let at = ((hash ^ (hash >>> 15)) << 2) & (places.length - 1);
    for (; places[at] !== 0; at = (at + 4) & (places.length - 1)) {
      if (places[at] === tag && places[at + 1] === first && places[at + 2] === second) return places[at + 3];
    }
    places[at] = tag;
    places[at + 1] = first;
    places[at + 2] = second;
    places[at + 3] = nextIndex;
    if (++this.count * 8 > places.length) this.grow();
    return nextIndex;
  }

  private grow(): void {
    const old = this.places;
    this.places = intArray(old.length * 4);
    this.count = 0;
    for (let at = 0; at < old.length; at += 4)
      if (old[at] !== 0) this.intern(old[at], old[at + 1], old[at + 2], old[at + 3]);
  }
}
