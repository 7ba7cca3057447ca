import type { MethodWithCode } from '../../model/class-model.js';
import type { Label } from '../../model/instruction.js';
import { CodeCopier } from '../emit/code-copier.js';
import { accessAt, emitRelease } from '../emit/slots.js';
import type { Cut, SubMethod, SubMethods } from '../emit/sub-methods.js';
import type { MethodAnalysis } from '../method-analysis.js';
import { CallingConvention, type Frame } from './calling-convention.js';
import type { Region } from './region.js';

/** Turns each region into a sub-method, and its place into a call. `firstIndex` numbers the first sub-method. */
export function outline(
  analysis: MethodAnalysis,
  regions: readonly Region[],
  subMethods: SubMethods,
  firstIndex: number,
): Cut {
  return new OutlineWriter(analysis, subMethods).write(regions, firstIndex);
}

/** About how many instructions are left of some code once regions in it have become calls. */
function lengthAround(regions: readonly Region[], length: number): number {
  return regions.reduce((left, { start, end, callSize }) => left - (end - start) + callSize, length);
}

class OutlineWriter {
  private readonly analysis: MethodAnalysis;
  private readonly subMethods: SubMethods;
  private readonly convention: CallingConvention;
  private readonly callees = new Map<Region, SubMethod>();

  constructor(analysis: MethodAnalysis, subMethods: SubMethods) {
    this.analysis = analysis;
    this.subMethods = subMethods;
    this.convention = new CallingConvention(analysis, subMethods);
  }

  write(regions: readonly Region[], firstIndex: number): Cut {
    const { code, graph } = this.analysis;
    const ordered = regions.toSorted((a, b) => a.start - b.start || b.end - a.end);
    ordered.forEach((region, index) => this.callees.set(region, this.convention.name(region, firstIndex + index)));
    const nested = new Set(regions.flatMap(({ children }) => children));
    const outermost = ordered.filter((region) => !nested.has(region));
    const copier = this.newCopier(lengthAround(outermost, code.length));
    this.writeBody(copier, { slotOf: (slot) => slot, firstFreeSlot: graph.maxLocals }, 0, code.length, outermost);
    return {
      code: copier.finish(),
      parts: [...this.callees].map(([region, callee]) => this.writePart(region, callee)),
    };
  }

  private newCopier(capacity: number): CodeCopier {
    const copier = new CodeCopier(this.analysis.flow, capacity);
    copier.standInFor = this.analysis.standIns.classFor;
    return copier;
  }

  private writePart(region: Region, callee: SubMethod): MethodWithCode {
    const { start, end, exit, epilogue } = region;
    const copier = this.newCopier(lengthAround(region.children, end - start) + region.framingSize);
    copier.markLineOf(start);
    copier.names?.enterScope(start);
    const frame = this.convention.emitEnter(copier.out, region);
    copier.oldSlots = new Map([...frame.slots].map(([old, slot]) => [slot, old]));
    copier.routeCatch = ({ target }): Label | undefined =>
      target >= start && target < end ? copier.labelOf(target) : undefined;
    this.writeBody(copier, frame, start, end, region.children);
    if (epilogue !== undefined) this.writeBody(copier, frame, epilogue.start, epilogue.end, []);
    if (exit >= 0) {
      copier.cover([]);
      copier.out.place(copier.labelOf(exit));
      this.convention.emitLeave(copier.out, region, frame);
    }
    return this.subMethods.declare(callee, copier.finish(callee));
  }

  private writeBody(copier: CodeCopier, frame: Frame, start: number, end: number, children: readonly Region[]): void {
    let position = start;
    for (const child of children) {
      while (position < child.start) this.copyInstruction(copier, frame, position++);
      copier.arrive(position, child.outerCatches);
      const callee = this.callees.get(child) as SubMethod;
      this.convention.emitArguments(copier.out, child, frame);
      copier.names?.outdate(this.slotsWrittenBy(child));
      this.convention.emitCall(copier.out, child, callee, frame, () => copier.routeJump(child.exit));
      position = child.end;
    }
    while (position < end) this.copyInstruction(copier, frame, position++);
  }

  private slotsWrittenBy(region: Region): Set<number> {
    const { code } = this.analysis;
    const slots = new Set<number>();
    for (const { start, end } of region.epilogue ? [region, region.epilogue] : [region]) {
      for (let position = start; position < end; position++)
        if (accessAt(code, position)?.writes) slots.add(code.operandAt(position));
    }
    return slots;
  }

  private copyInstruction(copier: CodeCopier, { slotOf }: Frame, position: number): void {
    const { analysis } = this;
    copier.arrive(position);
    if (accessAt(analysis.code, position) === undefined) return copier.copy(position);
    const slot = slotOf(analysis.code.operandAt(position)) as number;
    const displaced = analysis.displacedSlotAt(position);
    const neighbour = displaced === undefined ? undefined : slotOf(displaced);
    if (neighbour !== undefined && neighbour !== slot + 1) emitRelease(copier.out, neighbour);
    copier.copy(position, slot);
  }
}
