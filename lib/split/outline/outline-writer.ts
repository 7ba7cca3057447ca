import { isWide, kindOfType, NULL } from '../../analysis/verifier-types.js';
import { descriptorOfClass, parseMethodDescriptor, THROWABLE } from '../../jvm/descriptors.js';
import { Opcode } from '../../jvm/opcodes.js';
import type { MethodWithCode } from '../../model/class-model.js';
import { emitReturn } from '../../model/emit.js';
import type { Label } from '../../model/instruction.js';
import { CodeCopier } from '../code-copier.js';
import { accessAt, emitLoad, emitSpill, emitStore, SlotAllocator } from '../slots.js';
import { type Cut, descriptorOfType, type SubMethod, type SubMethods } from '../sub-methods.js';
import type { Survey } from '../survey.js';
import { spillsInputs } from './describe-region.js';
import { NEVER, type Region, RETURNS } from './region.js';

/** The method, or one region of it, while its code is being written. */
interface Body {
  readonly copier: CodeCopier;
  readonly slotOf: (old: number) => number;
  readonly firstFreeSlot: number;
}

/** Turns each region into a sub-method, and its place into a call. `firstIndex` numbers the first sub-method. */
export function outline(survey: Survey, regions: readonly Region[], subMethods: SubMethods, firstIndex: number): Cut {
  return new OutlineWriter(survey, subMethods).write(regions, firstIndex);
}

class OutlineWriter {
  private readonly survey: Survey;
  private readonly subMethods: SubMethods;
  private readonly callees = new Map<Region, SubMethod>();

  constructor(survey: Survey, subMethods: SubMethods) {
    this.survey = survey;
    this.subMethods = subMethods;
  }

  write(regions: readonly Region[], firstIndex: number): Cut {
    const { flow, code, graph } = this.survey;
    const ordered = regions.toSorted((a, b) => a.start - b.start || b.end - a.end);
    for (const region of ordered) {
      const parameters = [...region.stackInputs, ...region.localInputs.map(({ type }) => type)].map(descriptorOfType);
      const index = firstIndex + this.callees.size;
      this.callees.set(region, this.subMethods.name(index, parameters, this.returnTypeOf(region), !region.hasThis));
    }
    const nested = new Set(regions.flatMap(({ children }) => children));
    const copier = new CodeCopier(flow);
    const outermost = ordered.filter((region) => !nested.has(region));
    this.writeBody({ copier, slotOf: (slot) => slot, firstFreeSlot: graph.maxLocals }, 0, code.length, outermost);
    return {
      code: copier.finish(),
      parts: [...this.callees].map(([region, callee]) => this.writePart(region, callee)),
    };
  }

  private returnTypeOf({ exit, output }: Region): string {
    if (exit === RETURNS) return parseMethodDescriptor(this.survey.graph.method.descriptor).returnType;
    // The caller must not seem to go on, so it throws what is never returned.
    if (exit === NEVER) return descriptorOfClass(THROWABLE);
    return output === undefined ? 'V' : descriptorOfType(output.type);
  }

  private writePart(region: Region, callee: SubMethod): MethodWithCode {
    const { start, end, exit, output } = region;
    const ownLength = region.children.reduce(
      (length, child) => length - (child.end - child.start) + child.callSize,
      end - start,
    );
    const copier = new CodeCopier(this.survey.flow, ownLength + region.callSize);
    const body = this.receiveInputs(region, copier);
    copier.routeCatch = ({ target }): Label | undefined =>
      target >= start && target < end ? copier.labelOf(target) : undefined;
    this.writeBody(body, start, end, region.children);
    if (exit >= 0) {
      copier.cover([]);
      copier.out.place(copier.labelOf(exit));
      if (output !== undefined && output.slot >= 0)
        emitLoad(copier.out, kindOfType(output.type), body.slotOf(output.slot));
      emitReturn(copier.out, this.returnTypeOf(region));
    }
    return this.subMethods.declare(callee, copier.finish());
  }

  /** Gives each old slot a new one, and emits what rebuilds the stack and the locals from the parameters. */
  private receiveInputs({ hasThis, stackInputs, localInputs, slotWords }: Region, copier: CodeCopier): Body {
    const { out } = copier;
    const allocator = new SlotAllocator(hasThis ? 1 : 0);
    const newSlots = new Map(hasThis ? [[0, 0]] : []);
    // No descriptor can name the type of null, so such a value is made anew.
    for (const type of stackInputs) {
      const slot = allocator.take(isWide(type) ? 2 : 1);
      if (type === NULL) out.emit(Opcode.ACONST_NULL);
      else emitLoad(out, kindOfType(type), slot);
    }
    const parameterSlots = localInputs.map(({ type }) => allocator.take(isWide(type) ? 2 : 1));
    localInputs.forEach(({ slot, type }, index) => {
      const outgrows = slotWords.get(slot) === 2 && !isWide(type);
      const newSlot = outgrows ? allocator.take(2) : parameterSlots[index];
      newSlots.set(slot, newSlot);
      if (type === NULL) out.emit(Opcode.ACONST_NULL);
      else if (outgrows) emitLoad(out, kindOfType(type), parameterSlots[index]);
      if (type === NULL || outgrows) emitStore(out, kindOfType(type), newSlot);
    });
    for (const [slot, words] of slotWords) if (!newSlots.has(slot)) newSlots.set(slot, allocator.take(words));
    copier.oldSlots = new Map([...newSlots].map(([old, slot]) => [slot, old]));
    return { copier, slotOf: (old) => newSlots.get(old) as number, firstFreeSlot: allocator.next };
  }

  private writeBody(body: Body, start: number, end: number, children: readonly Region[]): void {
    const { copier, slotOf } = body;
    const { code } = this.survey;
    for (let position = start, next = 0; position < end;) {
      if (next < children.length && children[next].start === position) {
        copier.arrive(position, children[next].outerCatches);
        this.writeCall(body, children[next]);
        position = children[next++].end;
      } else {
        copier.arrive(position);
        copier.copy(position, accessAt(code, position) && slotOf(code.operandAt(position)));
        position++;
      }
    }
  }

  private writeCall({ copier, slotOf, firstFreeSlot }: Body, region: Region): void {
    const { out } = copier;
    const { end, exit, stackInputs, localInputs, output } = region;
    const spilled = spillsInputs(region) ? emitSpill(out, stackInputs, firstFreeSlot) : undefined;
    if (region.hasThis) emitLoad(out, 'A', 0);
    if (spilled !== undefined) stackInputs.forEach((type, index) => emitLoad(out, kindOfType(type), spilled[index]));
    else if (region.hasThis && stackInputs.length > 0) out.emit(Opcode.SWAP);
    for (const { slot, type } of localInputs) emitLoad(out, kindOfType(type), slotOf(slot));
    this.subMethods.emitCall(out, this.callees.get(region) as SubMethod);
    if (output?.type === NULL) {
      out.emit(Opcode.POP);
      out.emit(Opcode.ACONST_NULL);
    }
    if (output !== undefined && output.slot >= 0) emitStore(out, kindOfType(output.type), slotOf(output.slot));
    if (exit === RETURNS) emitReturn(out, this.returnTypeOf(region));
    else if (exit === NEVER) out.emit(Opcode.ATHROW);
    else if (exit !== end) out.emit(Opcode.GOTO, copier.routeJump(exit));
  }
}
