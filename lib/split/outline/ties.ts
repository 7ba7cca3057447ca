import type { Survey } from '../survey.js';

/** For each position or block, the stretch of code that must be in any region that it is in. */
class Reach {
  readonly first: Int32Array;
  readonly last: Int32Array;

  constructor(first: Int32Array, last: Int32Array) {
    this.first = first;
    this.last = last;
  }

  tie(index: number, first: number, last: number): void {
    this.first[index] = Math.min(this.first[index], first);
    this.last[index] = Math.max(this.last[index], last);
  }
}

/** What must stay together. A pinned instruction is tied to position -1, so no region holds it. */
export class Ties {
  /** By position. Undefined if there are none. */
  readonly always: Reach | undefined;
  /** By block, ties of its start. They do not bind the region's first instruction, where anything may enter. */
  readonly inside: Reach;

  constructor({ code, graph, firstSources, lastSources, pins, constructions, monitors }: Survey) {
    const hasTies = pins.size + constructions.size > 0 || monitors !== undefined;
    this.always = hasTies
      ? new Reach(new Int32Array(code.length).fill(code.length), new Int32Array(code.length))
      : undefined;
    this.inside = new Reach(firstSources.slice(), lastSources.slice());
    const tieAll = (positions: readonly number[], first: number, last: number): void => {
      for (const position of positions) this.always?.tie(position, first, last);
    };
    tieAll([...pins.keys()], -1, 0);
    for (const positions of constructions.values()) tieAll(positions, positions[0], positions[positions.length - 1]);
    for (const { enter, exits, first, last } of monitors?.all ?? []) tieAll([enter, ...exits], first, last);
    // A handler covers all of a region or none of it, unless it lies wholly inside.
    for (const { start, end, target } of graph.catches) {
      for (const boundary of end < code.length ? [start, end] : [start]) {
        this.inside.tie(graph.blockAt(boundary).index, Math.min(start, target), Math.max(end - 1, target));
      }
    }
  }
}
