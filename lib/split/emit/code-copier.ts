import type { Catch } from '../../analysis/flow-graph.js';
import type { TypeFlow } from '../../analysis/type-flow.js';
import { TypeUses } from '../../analysis/type-uses.js';
import type { VerifierType } from '../../analysis/verifier-types.js';
import { OPCODES } from '../../jvm/opcode-table.js';
import type { MethodHeader } from '../../model/class-model.js';
import { CodeChunk } from '../../model/code-chunk.js';
import type { FrameHints, Handler, Label } from '../../model/instruction.js';
import { VariableNames } from './variable-names.js';

// An arrow function in the class would refer to the copier, which the hints would then keep in memory.
const sameClass = (className: string): string => className;

/**
 * Builds new code from instructions of an analysed method and whatever the caller emits between them. For each old
 * instruction, call {@link arrive} and then {@link copy} it or emit a replacement.
 *
 * Jumps, handlers, line numbers and variable names are carried over. The old types become hints for the new frames, so
 * the new code needs no more knowledge of other classes than the old.
 */
export class CodeCopier {
  readonly out: CodeChunk;
  /** Undefined if the old code names no variables. */
  readonly names: VariableNames | undefined;
  /** The label to which a copied jump goes, given its old target. */
  routeJump = (position: number): Label => this.labelOf(position);
  /** The label of the new handler for an old row of the exception table. Undefined leaves the row out. */
  routeCatch = ({ target }: Catch): Label | undefined => this.labelOf(target);
  /** The old slot of each new one; undefined if slots keep their numbers. */
  oldSlots: Map<number, number> | undefined = undefined;
  /** The class to put in a new frame where the old frame had the given one. See `StandIn`. */
  standInFor = sameClass;
  /** The new slots that hold the same class throughout the method, with that class. */
  readonly slotClasses = new Map<number, string>();
  private readonly flow: TypeFlow;
  private readonly labels = new Map<number, Label>();
  private covering: readonly Catch[] = [];
  private openRanges = new Map<Catch, { start: Label; target: Label }>();
  private readonly ranges: (Handler & { row: number })[] = [];
  // The length of the new code when a line was last marked.
  private markedAt = 0;
  // Whether a label was requested for a position that does not start a basic block.
  private hasInnerLabels = false;

  /** `capacity` is about how many instructions the new code will have; by default, a few more than the old. */
  constructor(flow: TypeFlow, capacity = Math.ceil(1.1 * flow.code.length)) {
    this.out = new CodeChunk(capacity);
    this.flow = flow;
    this.names = flow.code.localVariables.length > 0 ? new VariableNames(flow.graph, this.out) : undefined;
  }

  /**
   * The label that {@link arrive} places for an old position. Unless the position is a jump target, ask for it before
   * arriving.
   */
  labelOf(position: number): Label {
    let label = this.labels.get(position);
    if (label !== undefined) return label;
    this.labels.set(position, (label = this.out.newLabel()));
    this.hasInnerLabels ||= !this.flow.graph.startsBlock(position);
    return label;
  }

  /**
   * Starts the code for an old position: places its label, and applies its handlers, line number and variable scopes.
   */
  arrive(position: number, catches?: readonly Catch[]): void {
    const { graph } = this.flow;
    const block = graph.blockAt(position);
    const isStart = graph.startOf(block) === position;
    if ((isStart && graph.isTarget(block)) || ((isStart || this.hasInnerLabels) && this.labels.has(position)))
      this.out.place(this.labelOf(position));
    this.names?.enterScope(position);
    if ((catches ??= graph.catchesOf(block)) !== this.covering) this.cover(catches);
    this.markLineOf(position);
  }

  /** Emits an old instruction, with another slot if one is given. */
  copy(position: number, slot?: number): void {
    const { code } = this.flow;
    const opcode = code.opcodeAt(position);
    const { form } = OPCODES[opcode];
    // Where several lines start at an instruction, the first belongs to that instruction and not to code added before it.
    if (this.out.length > this.markedAt) this.markLineOf(position);
    this.names?.noteCopy(opcode);
    if (slot !== undefined) this.out.emit(opcode, slot, code.extraAt(position));
    else if (form === 'jump') this.out.emit(opcode, this.routeJump(code.targetAt(position, 0)));
    else if (form === 'switch') this.copySwitch(position);
    else this.out.emitCopy(code, position);
  }

  /** Puts what is emitted next under exactly these handlers. */
  cover(catches: readonly Catch[]): void {
    if (catches === this.covering || catches.length + this.covering.length === 0) return;
    const here = this.out.here();
    const closing = this.openRanges;
    this.covering = catches;
    this.openRanges = new Map();
    for (const each of catches) {
      const open = closing.get(each);
      const target = open?.target ?? this.routeCatch(each);
      if (target !== undefined) this.openRanges.set(each, open ?? { start: here, target });
      closing.delete(each);
    }
    for (const [{ row, catchType }, { start, target }] of closing)
      this.ranges.push({ row, start, end: here, target, catchType });
  }

  markLineOf(position: number): void {
    this.out.markLike(this.flow.code, position);
    this.markedAt = this.out.length;
  }

  /** `header` is that of the method which the new code is for. */
  finish(header: MethodHeader = this.flow.graph.method): CodeChunk {
    this.cover([]);
    this.out.handlers = this.ranges
      .sort((a, b) => a.row - b.row)
      .map(({ start, end, target, catchType }) => ({ start, end, target, catchType }));
    this.out.hints = this.hints();
    this.names?.finish({ ...header, code: this.out, attributes: [] }, this.oldSlots);
    this.out.trim();
    return this.out;
  }

  private copySwitch(position: number): void {
    const { code } = this.flow;
    const { keys, targets, defaultTarget } = code.tableAt(position);
    const route = (label: Label): Label => this.routeJump(code.positionOf(label));
    const table = { keys, targets: targets.map(route), defaultTarget: route(defaultTarget) };
    this.out.emitSymbol(code.opcodeAt(position), table);
  }

  private hints(): FrameHints {
    const { flow, oldSlots, standInFor, slotClasses } = this;
    // The hints last until the class is written. An array takes less memory than `labels` does.
    const positions = new Array<number | undefined>(this.out.labelCount);
    for (const [position, label] of this.labels) positions[label] = position;
    const hint = (label: Label, typeAt: (position: number) => VerifierType): string | undefined => {
      const position = positions[label];
      const type = position === undefined ? undefined : flow.tryResolve(typeAt(position));
      return typeof type === 'string' ? standInFor(type) : undefined;
    };
    return {
      stack: (label, fromTop) => hint(label, (position) => flow.stackAt(position).drop(fromTop).top),
      local: (label, slot) => {
        const old = oldSlots ? oldSlots.get(slot) : slot;
        if (slotClasses.has(slot) || old === undefined || old >= flow.graph.maxLocals) return slotClasses.get(slot);
        return hint(label, (position) => flow.localsAt(position).get(old));
      },
      // Types are not followed past a `jsr`, so code with subroutines proves nothing about subtypes.
      claims: () => (flow.graph.hasSubroutines ? [] : TypeUses.of(flow).claims()),
    };
  }
}

/** Copies the method's reachable code. If `rewrite` returns true for an instruction, it has emitted a replacement. */
export function rewriteCode(
  flow: TypeFlow,
  rewrite: (position: number) => boolean,
  copier = new CodeCopier(flow),
): CodeChunk {
  for (let position = 0; position < flow.code.length; position++) {
    if (!flow.graph.isReachable(position)) continue;
    copier.arrive(position);
    if (!rewrite(position)) copier.copy(position);
  }
  return copier.finish();
}
