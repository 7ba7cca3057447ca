package classwright.adapter.asm;

import classwright.ClasswrightException;
import classwright.client.Privileged;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.security.PrivilegedAction;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;

/**
 * The few private fields of one copy of ASM that are needed to take a method's code out of a class. They differ between
 * versions, and the jars of ASM 5 have no names for them, so they are found by writing small classes and looking.
 */
public final class AsmCopy {

  private static final int COMPUTE_MAXS = 1;
  private static final int COMPUTE_FRAMES = 2;
  private static final int NOP = 0;
  private static final int GOTO = 167;
  private static final int JSR = 168;
  private static final int RETURN = 177;
  private static final String BUDGET_CLASS = "ComputeLimits";

  private static final ClassValue<Boolean> HAS_BUDGET = new ClassValue<>() {
    @Override
    protected Boolean computeValue(Class<?> writer) {
      // This runs for short methods too, where a lambda is not allowed.
      return Privileged.get(
        new PrivilegedAction<Boolean>() {
          @Override
          public Boolean run() {
            return declaresBudget(writer);
          }
        }
      );
    }
  };

  private static final ClassValue<AsmCopy> COPIES = new ClassValue<>() {
    @Override
    protected AsmCopy computeValue(Class<?> classWriter) {
      try {
        return new AsmCopy(classWriter);
      } catch (ReflectiveOperationException | RuntimeException failure) {
        throw new ClasswrightException(
          "classwright cannot look into " + classWriter.getName() + ": " + failure,
          failure
        );
      }
    }
  };

  /**
   * Whether the jumps that came before a label go to its last place, if it is placed more than once. From ASM 9.11 on
   * they go to its first.
   */
  final boolean jumpsToLastPlace;

  private final Class<?> classWriter;
  private final Field firstMethod;
  private final Field nextMethod;
  private final Field code;
  private final Field codeLength;
  private final Field codeBytes;
  private final Field computation;
  private final Object computingFrames;
  private final Field currentBlock;
  /** The object that holds a method's memory budget, and the bytes that are left of it. Null before ASM 9.11. */
  private final Field budget;
  private final Field budgetBytes;
  private final Method visitLabel;
  private final Method visitLdcInsn;
  /** The flags by which a method writer remembers that it has jumps to widen. */
  private final List<Field> longJumpFlags;

  private AsmCopy(Class<?> classWriter) throws ReflectiveOperationException {
    this.classWriter = classWriter;
    Probe plain = new Probe(classWriter, 0);
    Probe.MethodWriter method = newMethod(plain, NOP);
    Object first = method.writer;
    Object second = newMethod(plain, NOP).writer;
    Object computing = newMethod(new Probe(classWriter, COMPUTE_FRAMES), NOP).writer;
    Object returned = newMethod(new Probe(classWriter, COMPUTE_FRAMES), RETURN).writer;
    Object calling = newMethod(new Probe(classWriter, COMPUTE_MAXS), NOP)
      .call(Visit.JUMP, JSR, plain.newLabel())
      .writer;

    visitLabel = method.methodFor(Visit.LABEL, 1);
    visitLdcInsn = method.methodFor(Visit.LDC, 1);
    firstMethod = only(plain.writer, "the first method", field -> get(field, plain.writer) == first);
    nextMethod = only(first, "the next method", field -> get(field, first) == second);
    code = only(first, "the code", field -> hasType(field, "ByteVector") && get(field, first) != null);
    codeLength = only(get(code, first), "the code's length", field -> field.getType() == int.class);
    codeBytes = only(get(code, first), "the code's bytes", field -> field.getType() == byte[].class);
    computation = only(
      first,
      "what is computed",
      field ->
        field.getType() == int.class &&
        Modifier.isFinal(field.getModifiers()) &&
        !Objects.equals(get(field, first), get(field, computing))
    );
    computingFrames = get(computation, computing);
    currentBlock = only(
      first,
      "the current block",
      field -> get(field, computing) != null && get(field, returned) == null
    );
    budget = hasBudget(classWriter) ? only(first, "the budget", field -> hasType(field, BUDGET_CLASS)) : null;
    budgetBytes = budget == null ? null : only(get(budget, first), "its bytes", field -> field.getType() == int.class);
    // The only other flag says that a method has subroutines, so it is set in the method that calls one.
    longJumpFlags = fieldsOf(first);
    longJumpFlags.removeIf(
      field -> Modifier.isFinal(field.getModifiers()) || !Boolean.FALSE.equals(get(field, calling))
    );

    Object label = plain.newLabel();
    Object jumping = plain
      .newMethod(Modifier.STATIC, "probe", "()V")
      .call(Visit.JUMP, GOTO, label)
      .call(Visit.LABEL, label)
      .call(Visit.INSN, NOP)
      .call(Visit.LABEL, label)
      .writer;
    // The third byte is the low byte of the jump's offset.
    jumpsToLastPlace = ((byte[]) get(codeBytes, get(code, jumping)))[2] == codeLengthOf(jumping);
  }

  /**
   * Tests whether a copy limits the memory that it spends on each method's frames, as ASM does from 9.11 on.
   *
   * @param writer the copy's ClassWriter or MethodWriter
   */
  public static boolean hasBudget(Class<?> writer) {
    return HAS_BUDGET.get(writer);
  }

  /** The fields tell, since a loader that is asked for the budget's class may find that of its parent's ASM. */
  private static boolean declaresBudget(Class<?> writer) {
    try {
      for (Field field : writer.getDeclaredFields()) if (hasType(field, BUDGET_CLASS)) return true;
    } catch (LinkageError | SecurityException unreadable) {
      // Such a copy cannot be rescued from, and must still write the methods that fit.
    }
    return false;
  }

  /** {@code classWriter} is the copy's own class of that name, not a subclass. */
  public static AsmCopy of(Class<?> classWriter) {
    return Privileged.get(() -> COPIES.get(classWriter));
  }

  /** The writers of a class's methods, in the order of the class file. */
  List<Object> methodsOf(Object writer) {
    List<Object> methods = new ArrayList<>();
    for (Object each = get(firstMethod, writer); each != null; each = get(nextMethod, each)) methods.add(each);
    return methods;
  }

  boolean computesFrames(Object methodWriter) {
    return get(computation, methodWriter).equals(computingFrames);
  }

  /** Tests whether every version of ASM refuses the method. ASM 5 wrongly accepts one of exactly 65,536 bytes. */
  boolean isPlainlyTooLong(Object methodWriter) {
    return codeLengthOf(methodWriter) > 0x10000;
  }

  int codeLengthOf(Object methodWriter) {
    return (Integer) get(codeLength, get(code, methodWriter));
  }

  /** Starts a basic block, by placing a label that nothing jumps to. No byte of reachable code changes. */
  void startBlock(Object methodWriter) {
    Privileged.run(() -> {
      try {
        invoke(visitLabel, methodWriter, visitLabel.getParameterTypes()[0].getConstructor().newInstance());
      } catch (ReflectiveOperationException impossible) {
        throw new IllegalStateException(impossible);
      }
    });
  }

  /** Makes ASM take the next instruction for dead code, which it encodes and does not simulate. */
  void leaveBlock(Object methodWriter) {
    set(currentBlock, methodWriter, null);
  }

  /** Tests whether ASM takes a value as a constant, by trying it on a writer of its own. */
  boolean takesConstant(Object value) {
    try {
      invoke(visitLdcInsn, newMethod(new Probe(classWriter, 0), NOP).writer, value);
      return true;
    } catch (IllegalArgumentException refusal) {
      return false;
    } catch (ReflectiveOperationException impossible) {
      throw new IllegalStateException(impossible);
    }
  }

  void loadString(Object methodWriter, String text) {
    invoke(visitLdcInsn, methodWriter, text);
  }

  /** Gives the method the largest memory budget, and returns what was left of its own. */
  int liftBudget(Object methodWriter) {
    if (budget == null) return 0;
    int left = (Integer) get(budgetBytes, get(budget, methodWriter));
    set(budgetBytes, get(budget, methodWriter), Integer.MAX_VALUE);
    return left;
  }

  /** Charges the method's own budget for what it has spent since {@link #liftBudget} returned {@code left}. */
  void restoreBudget(Object methodWriter, int left) {
    if (budget == null) return;
    int spent = Integer.MAX_VALUE - (Integer) get(budgetBytes, get(budget, methodWriter));
    set(budgetBytes, get(budget, methodWriter), Math.max(left - spent, 0));
  }

  /** ASM then writes the method with all that it declares, and with no Code attribute. */
  void removeCode(Object methodWriter) {
    set(codeLength, get(code, methodWriter), 0);
    set(codeBytes, get(code, methodWriter), new byte[0]);
    forgetLongJumps(methodWriter);
  }

  /** Keeps ASM from widening the method's long jumps, which it cannot do in code that is too long. */
  void forgetLongJumps(Object methodWriter) {
    for (Field flag : longJumpFlags) set(flag, methodWriter, false);
  }

  /** Calls a method that throws nothing checked. */
  static Object invoke(Method method, Object target, Object... arguments) {
    try {
      return method.invoke(target, arguments);
    } catch (InvocationTargetException thrown) {
      if (thrown.getCause() instanceof Error) throw (Error) thrown.getCause();
      if (thrown.getCause() instanceof RuntimeException) throw (RuntimeException) thrown.getCause();
      throw new IllegalStateException(thrown.getCause());
    } catch (IllegalAccessException denied) {
      throw new IllegalStateException(denied);
    }
  }

  private static Probe.MethodWriter newMethod(Probe probe, int opcode) throws ReflectiveOperationException {
    return probe.newMethod(Modifier.STATIC, "probe", "()V").call(Visit.INSN, opcode);
  }

  private static boolean hasType(Field field, String simpleName) {
    return field.getType().getName().endsWith(simpleName);
  }

  private static Field only(Object owner, String role, Predicate<Field> test) throws NoSuchFieldException {
    List<Field> found = fieldsOf(owner);
    found.removeIf(test.negate());
    if (found.size() != 1) throw new NoSuchFieldException(found.size() + " fields could hold " + role);
    return found.get(0);
  }

  private static List<Field> fieldsOf(Object owner) {
    List<Field> fields = new ArrayList<>();
    for (Class<?> type = owner.getClass(); type != Object.class; type = type.getSuperclass()) {
      for (Field field : type.getDeclaredFields()) {
        if (Modifier.isStatic(field.getModifiers())) continue;
        field.setAccessible(true);
        fields.add(field);
      }
    }
    return fields;
  }

  private static void set(Field field, Object owner, Object value) {
    try {
      field.set(owner, value);
    } catch (IllegalAccessException impossible) {
      throw new IllegalStateException(impossible);
    }
  }

  private static Object get(Field field, Object owner) {
    try {
      return field.get(owner);
    } catch (IllegalAccessException impossible) {
      throw new IllegalStateException(impossible);
    }
  }
}
