import type { Survey } from '../survey.js';

/** For each position, the stretch of code that must be in any region that the position is in. */
class Reach {
  readonly first: Int32Array;
  readonly last: Int32Array;

  constructor(first: Int32Array, last: Int32Array) {
    this.first = first;
    this.last = last;
  }

  tie(position: number, first: number, last: number): void {
    this.first[position] = Math.min(this.first[position], first);
    this.last[position] = Math.max(this.last[position], last);
  }
}

/** What must stay together. A pinned instruction is tied to position -1, so no region holds it. */
export class Ties {
  /** Undefined if there are none. */
  readonly always: Reach | undefined;
  /** Ties that do not bind the region's first instruction, where anything may enter. */
  readonly inside: Reach;

  constructor({ code, graph, firstSources, lastSources, pins, constructions, monitors }: Survey) {
    const hasTies = pins.size + constructions.size > 0 || monitors !== undefined;
    this.always = hasTies
      ? new Reach(new Int32Array(code.length).fill(code.length), new Int32Array(code.length))
      : undefined;
    const hasCatches = graph.catches.length > 0;
    this.inside = hasCatches
      ? new Reach(firstSources.slice(), lastSources.slice())
      : new Reach(firstSources, lastSources);
    const tieAll = (positions: readonly number[], first: number, last: number): void => {
      for (const position of positions) this.always?.tie(position, first, last);
    };
    tieAll([...pins.keys()], -1, 0);
    for (const positions of constructions.values()) tieAll(positions, positions[0], positions[positions.length - 1]);
    for (const { enter, exits, first, last } of monitors?.all ?? []) tieAll([enter, ...exits], first, last);
    // A handler covers all of a region or none of it, unless it lies wholly inside.
    for (const { start, end, target } of graph.catches) {
      for (const boundary of end < code.length ? [start, end] : [start]) {
        this.inside.tie(boundary, Math.min(start, target), Math.max(end - 1, target));
      }
    }
  }
}
