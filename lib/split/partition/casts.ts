import type { TypeFlow } from '../../analysis/type-flow.js';
import { isReference, NULL, Uninitialized, type VerifierType } from '../../analysis/verifier-types.js';
import { arrayClassOf, elementClassOf, OBJECT } from '../../jvm/descriptors.js';
import { OPCODES } from '../../jvm/opcode-table.js';
import { Opcode } from '../../jvm/opcodes.js';

/**
 * Knows which references can come back out of an `Object[]`. A cast must not fail where the original ran: the class
 * may be inaccessible, or an interface that the value only passes for (JVMS 4.10.1.2).
 */
export class Casts {
  private readonly flow: TypeFlow;
  private readonly known = new Map<string, string | undefined>();
  private unchecked: Set<VerifierType> | undefined = undefined;

  constructor(flow: TypeFlow) {
    this.flow = flow;
  }

  /** Whether a value of the type can travel in the carrier. */
  canCarry(type: VerifierType): boolean {
    if (typeof type === 'number') return true;
    const resolved = this.flow.resolve(type);
    return typeof resolved === 'string' ? this.castFor(resolved) !== undefined : !(resolved instanceof Uninitialized);
  }

  /** A class that the value is sure to be an instance of, and that passes for the given one. */
  castFor(className: string): string | undefined {
    if (!this.known.has(className)) this.known.set(className, this.decide(className));
    return this.known.get(className);
  }

  private decide(className: string): string | undefined {
    const { facts } = this.flow;
    if (className[0] === '[') {
      const element = elementClassOf(className);
      if (element === undefined) return className;
      const elementCast = this.castFor(element);
      return elementCast && arrayClassOf(elementCast);
    }
    if (facts.isKnownInterface(className)) return OBJECT;
    if (facts.isAccessibleClass(className)) return className;
    this.unchecked ??= this.findUncheckedTypes();
    return facts.isNamedInCode(className) && !this.unchecked.has(className) ? className : undefined;
  }

  /** The classes that some value has without a cast or an allocation to prove it. */
  private findUncheckedTypes(): Set<VerifierType> {
    const { flow } = this;
    const types = new Set(flow.entryLocals.toArray());
    for (let position = 0; position < flow.code.length; position++) {
      const opcode = flow.code.opcodeAt(position);
      const { form } = OPCODES[opcode];
      const { top } = flow.stacks[position];
      if (typeof top === 'object') types.add(flow.resolve(top));
      const produces =
        form === 'field' || form === 'method' || form === 'callSite' || form === 'constant' || opcode === Opcode.AALOAD;
      const after = flow.stacks[position + 1];
      if (produces && after.depth > flow.floors[position] && isReference(after.top) && after.top !== NULL)
        types.add(after.top);
    }
    for (const type of types) if (typeof type === 'string') types.add(elementClassOf(type) ?? type);
    return types;
  }
}
