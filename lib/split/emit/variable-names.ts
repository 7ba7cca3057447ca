// Gives rewritten code its LocalVariableTable. A debugger trusts that table: it throws if a named slot is unassigned,
// and shows whatever the slot holds. So a name is kept only where a data flow analysis of the new code shows that a
// slot holds the variable's current value.
//
//   original           host                          x is named
//   istore x           istore x
//   iinc x 1           iload x                       yes
//   iload x            invokestatic part(I)V         no: the part changes its own copy of x
//   invokestatic log   return                        no: the host's copy is out of date
import { type Block, ENTRY, FlowGraph } from '../../analysis/flow-graph.js';
import { LocalTypes } from '../../analysis/local-types.js';
import { SweepQueue } from '../../analysis/sweep-queue.js';
import { TOP } from '../../analysis/verifier-types.js';
import { type Kind, kindOf, KINDS, parseMethodDescriptor, wordsOf } from '../../jvm/descriptors.js';
import { MAX_U2 } from '../../jvm/limits.js';
import { Modifier } from '../../jvm/modifiers.js';
import { Opcode } from '../../jvm/opcodes.js';
import type { MethodWithCode } from '../../model/class-model.js';
import type { CodeChunk } from '../../model/code-chunk.js';
import type { LocalVariable } from '../../model/instruction.js';
import { countWhile } from '../../support/binary-search.js';
import { pushTo } from '../../support/multimap.js';
import { accessAt } from './slots.js';

/** The scope of code that the splitter has added. Only variables that span the whole method are in it. */
export const ADDED_CODE = -1;

/**
 * For each old slot, the new slot that holds its current value and the kind of that value, packed by
 * {@link holderOf}; or TOP if no slot does. The tree of `LocalTypes` makes this cheap to copy and to merge.
 */
type Holders = LocalTypes;

const holderOf = (slot: number, kind: Kind): number => 1 + slot * KINDS.length + KINDS.indexOf(kind);
const slotOf = (holder: number): number => Math.floor((holder - 1) / KINDS.length);
const meet = (a: Holders, b: Holders): Holders => a.merge(b, () => TOP);

/** Collects what happens to the old variables while new code is emitted, and then names them in that code. */
export class VariableNames {
  private readonly old: FlowGraph;
  private readonly out: CodeChunk;
  // What `enterScope`, `outdate` and `noteCopy` were told, by position in the new code.
  private readonly scopes = new Map([[0, 0]]);
  private readonly outdated = new Map<number, Iterable<number>>();
  private readonly copied = new Set<number>();
  private oldSlotOf = (slot: number): number | undefined => slot;

  constructor(old: FlowGraph, out: CodeChunk) {
    this.old = old;
    this.out = out;
  }

  /** The next instruction has the variables in scope that an old position has, or those of {@link ADDED_CODE}. */
  enterScope(position: number): void {
    this.scopes.set(this.out.length, position);
  }

  /** From the next instruction on, these old slots have newer values somewhere else: in a part, or in the carrier. */
  outdate(oldSlots: Iterable<number>): void {
    this.outdated.set(this.out.length, oldSlots);
  }

  /** The next instruction is a copy. That matters for the constants which added code stores to release an object. */
  noteCopy(opcode: number): void {
    if (opcode === Opcode.ACONST_NULL || opcode === Opcode.ICONST_0) this.copied.add(this.out.length);
  }

  /** Adds the names to the finished code. `oldSlots` has the old slot of each new one, if slots were renumbered. */
  finish(method: MethodWithCode, oldSlots: ReadonlyMap<number, number> | undefined): void {
    const { out, old } = this;
    this.oldSlotOf = (slot) => (oldSlots ? oldSlots.get(slot) : slot);
    const graph = new FlowGraph(old.className, method);
    const atStarts = this.solve(graph);
    const nothing = LocalTypes.of([], old.maxLocals);
    const rows = new Rows(Scopes.of(old.code), out, nothing);
    // After a join or a store, a slot may belong to another variable than the one that was in scope before.
    let endsScope = false;
    for (let block = ENTRY; block < graph.blockCount; block++) {
      let holders = atStarts[block] ?? nothing;
      endsScope ||= graph.isTarget(block);
      for (let position = graph.startOf(block); position < graph.endOf(block); position++) {
        const current = this.before(position, holders);
        const scope = this.scopes.get(position) ?? (endsScope ? ADDED_CODE : undefined);
        // Tools read the names of the parameters at offset 0, so none is out of date there.
        rows.update(position, position === 0 ? holders : current, scope);
        holders = this.after(position, current);
        endsScope = accessAt(out, position)?.reads === false && !this.isRelease(position);
      }
    }
    rows.update(out.length, nothing, ADDED_CODE);
    out.localVariables.sort((a, b) => out.positionOf(a.start) - out.positionOf(b.start) || a.slot - b.slot);
    // Dividing ranges can make more rows than a table holds. Longer code will be split again, and needs all of them.
    if (out.length <= MAX_U2) out.localVariables.splice(MAX_U2);
  }

  /** The holders at the start of each reachable block. */
  private solve(graph: FlowGraph): (Holders | undefined)[] {
    const atStarts = new Array<Holders | undefined>(graph.blockCount);
    const queue = new SweepQueue(graph.ordered.length);
    const enter = (block: Block, holders: Holders): void => {
      const known = atStarts[block];
      atStarts[block] = known === undefined ? holders : meet(known, holders);
      if (atStarts[block] !== known) queue.add(graph.rankOf(block));
    };
    enter(ENTRY, this.atEntry(graph.method));
    for (let rank = queue.take(); rank >= 0; rank = queue.take()) {
      const block = graph.ordered[rank];
      const catches = graph.catchesOf(block);
      let holders = atStarts[block] as Holders;
      let throughout = holders;
      for (let position = graph.startOf(block); position < graph.endOf(block); position++) {
        holders = this.before(position, holders);
        if (catches.length > 0) throughout = meet(throughout, holders);
        holders = this.after(position, holders);
      }
      for (const successor of graph.successorsOf(block)) enter(successor, holders);
      for (const { target } of catches) enter(graph.blockAt(target), throughout);
    }
    return atStarts;
  }

  private atEntry({ modifiers, descriptor }: MethodWithCode): Holders {
    const kinds = parseMethodDescriptor(descriptor).parameters.map(kindOf);
    let holders = LocalTypes.of([], this.old.maxLocals);
    let slot = 0;
    for (const kind of modifiers & Modifier.STATIC ? kinds : ['A' as const, ...kinds]) {
      const oldSlot = this.oldSlotOf(slot);
      if (oldSlot !== undefined) holders = holders.with(oldSlot, holderOf(slot, kind));
      slot += wordsOf(kind);
    }
    return holders;
  }

  private before(position: number, holders: Holders): Holders {
    for (const oldSlot of this.outdated.get(position) ?? []) holders = holders.with(oldSlot, TOP);
    return holders;
  }

  private after(position: number, holders: Holders): Holders {
    const { out } = this;
    const access = accessAt(out, position);
    if (access === undefined || access.reads) return holders;
    const slot = out.operandAt(position);
    const oldSlot = this.oldSlotOf(slot);
    if (oldSlot === undefined || oldSlot >= this.old.maxLocals) return holders;
    if (!this.isRelease(position)) return holders.with(oldSlot, holderOf(slot, access.kind));
    return slotOf(holders.get(oldSlot) as number) === slot ? holders.with(oldSlot, TOP) : holders;
  }

  /** Whether a store is one that the splitter added to let go of an object, with `emitRelease` or `emitClear`. */
  private isRelease(position: number): boolean {
    const pushed = this.out.opcodeAt(position - 1);
    return (pushed === Opcode.ACONST_NULL || pushed === Opcode.ICONST_0) && !this.copied.has(position - 1);
  }
}

/** Makes the rows of the new table in one sweep, looking only at the slots for which something has changed. */
class Rows {
  private readonly scopes: Scopes;
  private readonly out: CodeChunk;
  /** By old slot, the row that is not ended yet. */
  private readonly open = new Map<number, { variable: LocalVariable; holder: number; from: number }>();
  /** The old slots to look at now, and those to look at again once added code ends. */
  private readonly changed = new Set<number>();
  private readonly suspended = new Set<number>();
  private holders: Holders;
  private scope = ADDED_CODE;
  private lastOldPosition: number | undefined = undefined;

  constructor(scopes: Scopes, out: CodeChunk, holders: Holders) {
    this.scopes = scopes;
    this.holders = holders;
    this.out = out;
  }

  update(position: number, holders: Holders, scope = this.scope): void {
    const { changed, suspended } = this;
    if (holders !== this.holders) this.moveHolders(holders);
    if (scope !== this.scope) this.moveScope(scope);
    for (const oldSlot of changed) this.updateSlot(oldSlot, position, holders.get(oldSlot) as number);
    if (scope === ADDED_CODE) for (const oldSlot of changed) suspended.add(oldSlot);
    if (changed.size > 0) changed.clear();
  }

  private moveHolders(holders: Holders): void {
    const note: Parameters<Holders['merge']>[1] = (oldSlot, own) => (this.changed.add(oldSlot), own);
    // A merge visits the slots that are set in its receiver and differ in its argument.
    this.holders.merge(holders, note);
    holders.merge(this.holders, note);
    this.holders = holders;
  }

  private moveScope(scope: number): void {
    const { changed, suspended } = this;
    this.scope = scope;
    if (scope === ADDED_CODE) return this.open.forEach((_, oldSlot) => changed.add(oldSlot));
    for (const oldSlot of suspended) changed.add(oldSlot);
    if (suspended.size > 0) suspended.clear();
    this.scopes.addChanges(this.lastOldPosition ?? scope, scope, changed);
    this.lastOldPosition = scope;
  }

  private updateSlot(oldSlot: number, position: number, holder: number): void {
    const { out, open } = this;
    const named = holder === TOP ? undefined : this.scopes.variableAt(oldSlot, this.scope);
    const variable = named && holderOf(slotOf(holder), kindOf(named.descriptor)) === holder ? named : undefined;
    const row = open.get(oldSlot);
    if (row !== undefined) {
      if (row.variable === variable && row.holder === holder) return;
      const [start, end] = [out.newLabel(), out.newLabel()];
      out.place(start, row.from);
      out.place(end, position);
      out.localVariables.push({ ...row.variable, start, end, slot: slotOf(row.holder) });
      open.delete(oldSlot);
    }
    if (variable !== undefined) open.set(oldSlot, { variable, holder, from: position });
  }
}

/** An index of the old code's LocalVariableTable. All parts of a method share it. */
class Scopes {
  private static readonly known = new WeakMap<CodeChunk, Scopes>();
  private readonly length: number;
  /** Each slot's variables by their start. `reach` is the highest end of that variable and of those before it. */
  private readonly bySlot = new Map<number, { variable: LocalVariable; start: number; end: number; reach: number }[]>();
  /** Where variables start or end, ascending. */
  private readonly boundaries: { position: number; slot: number }[] = [];

  static of(code: CodeChunk): Scopes {
    if (!this.known.has(code)) this.known.set(code, new Scopes(code));
    return this.known.get(code) as Scopes;
  }

  private constructor(code: CodeChunk) {
    this.length = code.length;
    for (const variable of code.localVariables) {
      const [start, end, slot] = [code.positionOf(variable.start), code.positionOf(variable.end), variable.slot];
      pushTo(this.bySlot, slot, { variable, start, end, reach: end });
      this.boundaries.push({ position: start, slot }, { position: end, slot });
    }
    this.boundaries.sort((a, b) => a.position - b.position);
    for (const ranges of this.bySlot.values()) {
      ranges.sort((a, b) => a.start - b.start);
      for (let index = 1; index < ranges.length; index++)
        ranges[index].reach = Math.max(ranges[index].end, ranges[index - 1].reach);
    }
  }

  variableAt(slot: number, scope: number): LocalVariable | undefined {
    const ranges = this.bySlot.get(slot) ?? [];
    const [first, last] = scope === ADDED_CODE ? [0, this.length - 1] : [scope, scope];
    let index = countWhile(ranges.length, (each) => ranges[each].start <= first) - 1;
    for (; index >= 0 && ranges[index].reach > last; index--)
      if (ranges[index].end > last) return ranges[index].variable;
    return undefined;
  }

  /** Adds the slots in which a variable starts or ends between two positions. */
  addChanges(from: number, to: number, slots: Set<number>): void {
    const { boundaries } = this;
    const [low, high] = [Math.min(from, to), Math.max(from, to)];
    let index = countWhile(boundaries.length, (each) => boundaries[each].position <= low);
    for (; index < boundaries.length && boundaries[index].position <= high; index++) slots.add(boundaries[index].slot);
  }
}
