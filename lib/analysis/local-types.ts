// The types of the local variables, as an immutable tree with 16 children a node. A store copies one path and a merge
// skips shared branches, so thousands of locals in thousands of blocks stay cheap.
import { TOP, type VerifierType } from './verifier-types.js';

type Branch = readonly (Branch | VerifierType | undefined)[];
type Combine = (slot: number, mine: VerifierType, theirs: VerifierType) => VerifierType;

const NONE: Branch = [];

export class LocalTypes {
  private readonly root: Branch;
  private readonly shift: number;

  private constructor(root: Branch, shift: number) {
    this.root = root;
    this.shift = shift;
  }

  static empty(slots: number): LocalTypes {
    let shift = 0;
    while (slots > 16 << shift) shift += 4;
    return new LocalTypes(NONE, shift);
  }

  get(slot: number): VerifierType {
    let branch = this.root;
    for (let shift = this.shift; shift > 0; shift -= 4) branch = (branch[(slot >> shift) & 15] ?? NONE) as Branch;
    return (branch[slot & 15] ?? TOP) as VerifierType;
  }

  with(slot: number, type: VerifierType): LocalTypes {
    return this.get(slot) === type ? this : new LocalTypes(replace(this.root, this.shift, slot, type), this.shift);
  }

  /** Combines each set slot in which the two differ. Gives this very object if nothing changes. */
  merge(other: LocalTypes, combine: Combine): LocalTypes {
    const root = mergeBranches(this.root, other.root, this.shift, 0, combine);
    return root === this.root ? this : new LocalTypes(root, this.shift);
  }

  /** The type of each slot, up to the last that is set. */
  toArray(): VerifierType[] {
    const types: VerifierType[] = [];
    collect(this.root, this.shift, 0, types);
    return types;
  }
}

function replace(branch: Branch, shift: number, slot: number, type: VerifierType): Branch {
  const index = (slot >> shift) & 15;
  const copy = branch.slice();
  while (copy.length < index) copy.push(undefined);
  copy[index] = shift === 0 ? type : replace((branch[index] ?? NONE) as Branch, shift - 4, slot, type);
  return copy;
}

function mergeBranches(mine: Branch, theirs: Branch, shift: number, base: number, combine: Combine): Branch {
  if (mine === theirs) return mine;
  let copy: Branch[number][] | undefined;
  for (let index = 0; index < mine.length; index++) {
    const own = mine[index];
    if (own === theirs[index] || own === undefined || own === TOP) continue;
    const slot = base + (index << shift);
    const merged =
      shift === 0
        ? combine(slot, own as VerifierType, (theirs[index] ?? TOP) as VerifierType)
        : mergeBranches(own as Branch, (theirs[index] ?? NONE) as Branch, shift - 4, slot, combine);
    if (merged !== own) (copy ??= mine.slice())[index] = merged;
  }
  return copy ?? mine;
}

function collect(branch: Branch, shift: number, base: number, types: VerifierType[]): void {
  for (let index = 0; index < branch.length; index++) {
    const child = branch[index];
    if (child === undefined || child === TOP) continue;
    if (shift > 0) {
      collect(child as Branch, shift - 4, base + (index << shift), types);
    } else {
      while (types.length < base + index) types.push(TOP);
      types.push(child as VerifierType);
    }
  }
}
