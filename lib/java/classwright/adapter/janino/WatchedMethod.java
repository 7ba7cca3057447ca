package classwright.adapter.janino;

import static classwright.adapter.Hook.PROCEED;

import classwright.ClasswrightException;
import classwright.adapter.HookedMethod;
import classwright.adapter.Internals;
import classwright.adapter.Rescuer;
import classwright.client.EncodedCode;
import classwright.client.SplitRequest;
import java.util.Arrays;
import java.util.List;

/** A method that Janino is compiling. It lets the code grow beyond 64 KB, and keeps a copy of the result. */
final class WatchedMethod {

  final WatchedClass owner;
  /** The method's place in the class file. */
  final int index;
  /** Where the Code attribute will be in the method's list of attributes. Janino adds it after all the others. */
  final int codeAttributeIndex;
  /** Janino's CodeContext, or null once it is no longer needed. */
  Object context;

  private final JaninoCopy janino;
  private final PoolsOfCode pools;
  private boolean hasOverflowed;
  /** By slot, the verification type that was last stored there. */
  private Object[] localTypes = new Object[16];
  private CopiedCode code;
  private RuntimeException failureToCopy;
  private int finalLength;

  WatchedMethod(WatchedClass owner, Object context, int index) {
    this.owner = owner;
    this.context = context;
    this.index = index;
    janino = owner.unit.janino;
    codeAttributeIndex = attributes().size();
    pools = new PoolsOfCode(owner.pool.generation());
  }

  List<Object> attributes() {
    return janino.methodAttributes.of(janino.methods.of(owner.classFile).get(index));
  }

  /** Tests whether Janino could not finish the method, since it is too long or its class has had several pools. */
  boolean isBeyondJanino() {
    return hasOverflowed || owner.pool.generation() > 0;
  }

  /** Tests whether the finished method is over the limit, once Janino has widened its jumps and padded its switches. */
  boolean isLong() {
    release();
    return hasOverflowed || finalLength > owner.unit.methodLimit;
  }

  /** Runs before Janino inserts bytes. Its last argument is their number. */
  void makeSpace(HookedMethod original, Object[] arguments) {
    int size = (Integer) arguments[arguments.length - 1];
    int length = length();
    byte[] buffer = janino.code.of(context);
    boolean mustGrow = length + size > buffer.length;
    // A method of half the limit is likely to pass it, and the rescue can be prepared while Janino goes on.
    int half = owner.unit.methodLimit / 2;
    if (length <= half && length + size > half) owner.prepareRescue();
    if (!hasOverflowed) {
      boolean isRefused = owner.unit.isProof
        ? length + size > Rescuer.PROOF_LIMIT
        : mustGrow && buffer.length + size > SplitRequest.MOST_BYTES;
      hasOverflowed = isRefused && owner.mayRescue();
      if (hasOverflowed) owner.keepRefusalOf(() -> original.callOriginal(context, arguments));
    }
    if (hasOverflowed) {
      // Janino counts slots in a short, and writes wrong instructions once that is negative.
      if (janino.nextSlot.of(context) < 0) {
        throw owner.giveUp(new ClasswrightException("Janino cannot number more than 32,767 local variables", null));
      }
      if (mustGrow) janino.code.set(context, Arrays.copyOf(buffer, 2 * (length + size)));
      dropLocalsFromFrame();
    }
    if (code != null) return;
    owner.pool.forgetOperands();
    if (owner.pool.generation() > 0) {
      pools.insert(janino.offset.of(janino.inserter.of(context)), size, length, owner.pool.generation());
    }
  }

  /**
   * Runs before Janino removes the code between two labels, as it does for every constant expression. Each time, Janino
   * searches all the method's jumps, handlers and variables, which takes quadratic time. So in a long method, the code
   * is removed here instead, unless it has a label that one of those could refer to.
   */
  Object removeCode(Object from, Object to) {
    int start = janino.offset.of(from);
    int size = janino.offset.of(to) - start;
    int length = length();
    pools.remove(start, start + size, length);
    boolean isLong = hasOverflowed || (length > owner.unit.methodLimit && owner.isProved());
    if (size == 0 || !isLong) return PROCEED;
    for (Object label = janino.nextOffset.of(from); label != to; label = janino.nextOffset.of(label)) {
      // From version 3.1.2 on, the range includes the label that Janino has just made to mark its end.
      boolean isEndMark = janino.nextOffset.of(label) == to && to == janino.inserter.of(context);
      if (!isEndMark && !janino.line.isIn(label)) return PROCEED;
    }
    byte[] buffer = janino.code.of(context);
    System.arraycopy(buffer, start + size, buffer, start, length - start - size);
    for (Object label = to; label != null; label = janino.nextOffset.of(label)) {
      janino.offset.set(label, janino.offset.of(label) - size);
    }
    janino.nextOffset.set(from, to);
    janino.previousOffset.set(to, from);
    return null;
  }

  /** Notes the type of a local that is being stored. After an overflow, Janino does not get to put it in its frame. */
  Object storeLocal(int slot, Object type) {
    if (slot < 0) return hasOverflowed ? null : PROCEED;
    if (slot >= localTypes.length) localTypes = Arrays.copyOf(localTypes, 2 * slot);
    localTypes[slot] = type;
    return hasOverflowed ? null : PROCEED;
  }

  /**
   * Returns the type of a local after an overflow, when Janino's frame no longer has it. The last store to the slot is
   * enough to tell, since Janino gives every store the declared type of its variable.
   */
  Object loadLocal(int slot) {
    boolean isKnown = hasOverflowed && slot >= 0 && slot < localTypes.length && localTypes[slot] != null;
    return isKnown ? localTypes[slot] : PROCEED;
  }

  /**
   * Copies the code before Janino resolves its jumps. Even a short method is copied, since it must be sent if the pool
   * fills up later, and Janino's own structures are too large to keep for every method of a class.
   */
  void copyCode() {
    if (code != null || failureToCopy != null) return;
    try {
      code = new CopiedCode(owner, context);
    } catch (RuntimeException failure) {
      // This matters only if the method has to be sent.
      failureToCopy = failure;
    }
  }

  /** Lets go of Janino's structures, when Janino is done with them. */
  void release() {
    if (context == null) return;
    copyCode();
    finalLength = length();
    context = null;
    localTypes = null;
  }

  EncodedCode encode() {
    release();
    if (failureToCopy != null) throw failureToCopy;
    return code.encode(pools);
  }

  private int length() {
    return janino.offset.of(janino.end.of(context));
  }

  /**
   * Janino copies the types of all locals for each instruction, and keeps a copy at each label. Those frames will not
   * be written, so from here on they hold only the stack, by which Janino chooses its instructions.
   */
  private void dropLocalsFromFrame() {
    if (janino.frame == null) return;
    Object inserter = janino.inserter.of(context);
    Object frame = janino.frame.of(inserter);
    if (frame == null || janino.frameLocals.of(frame).length == 0) return;
    Object[] none = Arrays.copyOf(janino.frameLocals.of(frame), 0);
    janino.frame.set(inserter, Internals.make(frame.getClass(), none, janino.frameStack.of(frame)));
  }
}
