import { SHORT_JUMP_REACH } from '../../classfile/write/code-layout.js';
import type { Survey } from '../survey.js';
import { RegionFinder } from './region-finder.js';
import type { Region } from './region.js';

// After so many starts in a row without a region, the search takes longer strides.
const PATIENCE = 32;

/** Chooses the regions to outline, innermost first, until what is left of the method is short enough. */
export class OutlinePlanner {
  /** A region comes after those inside it, so any first part of the list is a plan too. */
  readonly regions: Region[] = [];
  /** The search stops when the method has come to so many bytes. */
  target: number;
  /** An upper bound of the bytes that are left in the method. */
  size = 0;
  private readonly survey: Survey;
  private readonly finder: RegionFinder;

  private readonly budget: number;
  private readonly goodStarts: ReadonlySet<number>;
  private readonly regionEndingAt = new Map<number, Region>();

  /** The method should come to `target` bytes, and a sub-method to `budget`. No good start is passed over. */
  constructor(survey: Survey, target: number, budget: number, goodStarts: ReadonlySet<number>) {
    this.survey = survey;
    this.finder = new RegionFinder(survey, target > SHORT_JUMP_REACH ? 5 : 0, budget);
    this.target = target;
    this.budget = budget;
    this.goodStarts = goodStarts;
    for (let position = 0; position < survey.code.length; position++) this.size += this.finder.sizeAt(position);
  }

  private get fits(): boolean {
    return this.size <= this.target;
  }

  allowDeepCalls(): void {
    this.finder.allowsDeepCalls = true;
  }

  /** Adds regions that each save at least so many bytes. */
  gather(leastGain: number): void {
    for (let count = -1; count < this.regions.length && !this.fits;) {
      count = this.regions.length;
      this.sweep(leastGain, Math.min(this.budget, 8 * leastGain + 256));
    }
  }

  // No region starts with a call made in the same sweep, so the calls of a long run form a tree and not a chain.
  private sweep(leastGain: number, limit: number): void {
    const { finder } = this;
    const fresh = new Set<Region | undefined>();
    for (let position = 0, failures = 0; position < this.survey.code.length && !this.fits;) {
      if (fresh.has(finder.regionAt[position])) {
        position = finder.after(position);
        continue;
      }
      const region = finder.find(position, limit, leastGain);
      if (region === undefined) {
        // Moving on by a share of what was scanned in vain keeps the sweep linear.
        const stride = Math.min(finder.scanned / 8, leastGain / 2 + finder.scanned / 32);
        position = this.skip(position, ++failures > PATIENCE && !finder.allowsDeepCalls ? 3 * stride : stride);
      } else {
        failures = 0;
        this.collapse(region);
        fresh.add(region);
        // What encloses the region may fit now.
        position = this.backUp(position, limit, fresh);
      }
    }
  }

  private collapse(region: Region): void {
    const { finder } = this;
    for (let position = region.start; position < region.end; position = finder.after(position))
      this.size -= finder.sizeAt(position);
    finder.regionAt[region.start] = region;
    this.size += finder.sizeAt(region.start);
    this.regionEndingAt.set(region.end, region);
    this.regions.push(region);
  }

  private skip(position: number, bytes: number): number {
    do {
      bytes -= this.finder.sizeAt(position);
      position = this.finder.after(position);
    } while (bytes > 0 && position < this.survey.code.length && !this.goodStarts.has(position));
    return position;
  }

  private backUp(position: number, bytes: number, fresh: ReadonlySet<Region | undefined>): number {
    while (position > 0 && bytes > 0) {
      const region = this.regionEndingAt.get(position);
      if (fresh.has(region)) break;
      position = region?.start ?? position - 1;
      bytes -= this.finder.sizeAt(position);
    }
    return position;
  }
}
