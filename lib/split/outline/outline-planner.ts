import { SHORT_JUMP_REACH } from '../../classfile/write/code-layout.js';
import type { Survey } from '../survey.js';
import { CollapsedCode } from './collapsed-code.js';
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
  private readonly survey: Survey;
  private readonly collapsed: CollapsedCode;
  private readonly finder: RegionFinder;

  private readonly budget: number;
  private readonly goodStarts: ReadonlySet<number>;

  /** The method should come to `target` bytes, and a sub-method to `budget`. No good start is passed over. */
  constructor(survey: Survey, target: number, budget: number, goodStarts: ReadonlySet<number>) {
    this.survey = survey;
    this.collapsed = new CollapsedCode(survey, target > SHORT_JUMP_REACH ? 5 : 0);
    this.finder = new RegionFinder(survey, this.collapsed, budget);
    this.target = target;
    this.budget = budget;
    this.goodStarts = goodStarts;
  }

  /** An upper bound of the bytes that are left in the method. */
  get size(): number {
    return this.collapsed.size;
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
    const { finder, collapsed } = this;
    const fresh = new Set<Region | undefined>();
    for (let position = 0, failures = 0; position < this.survey.code.length && !this.fits;) {
      if (fresh.has(collapsed.regionAt(position))) {
        position = collapsed.after(position);
        continue;
      }
      const region = finder.find(position, limit, leastGain);
      if (region === undefined) {
        // Moving on by a share of what was scanned in vain keeps the sweep linear.
        const stride = Math.min(finder.scanned / 8, leastGain / 2 + finder.scanned / 32);
        position = this.skip(position, ++failures > PATIENCE && !finder.allowsDeepCalls ? 3 * stride : stride);
      } else {
        failures = 0;
        collapsed.collapse(region);
        this.regions.push(region);
        fresh.add(region);
        // What encloses the region may fit now.
        position = this.backUp(position, limit, fresh);
      }
    }
  }

  private skip(position: number, bytes: number): number {
    do {
      bytes -= this.collapsed.sizeAt(position);
      position = this.collapsed.after(position);
    } while (bytes > 0 && position < this.survey.code.length && !this.goodStarts.has(position));
    return position;
  }

  private backUp(position: number, bytes: number, fresh: ReadonlySet<Region | undefined>): number {
    while (position > 0 && bytes > 0) {
      const region = this.collapsed.regionEndingAt(position);
      if (fresh.has(region)) break;
      position = region?.start ?? position - 1;
      bytes -= this.collapsed.sizeAt(position);
    }
    return position;
  }
}
