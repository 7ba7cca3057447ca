package classwright.adapter.ecj;

import classwright.adapter.Adapter;
import classwright.adapter.AgentOptions;
import classwright.adapter.Hook;
import classwright.adapter.HookedMethod;
import classwright.client.ClassOutline;
import classwright.client.ClassOutline.Member;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** Chooses the methods of the Eclipse compiler that get hooks. {@link Generation} says what each hook does. */
public final class EcjAdapter implements Adapter {

  /** A shaded copy has a prefix before this. */
  static final String PACKAGE = "org.eclipse.jdt.internal.compiler.";
  static final String LONG_METHOD_ERROR = "bytecodeExceeds64KLimit";
  static final String FULL_POOL_ERROR = "noMoreAvailableSpaceInConstantPool";

  private static final String FOLDER = PACKAGE.replace('.', '/');
  private static final Set<String> HOOKED_CLASSES = Set.of(
    "ClassFile",
    "CompilationResult",
    "codegen/CodeStream",
    "problem/ProblemReporter"
  );
  /**
   * The method of CodeStream that precedes every method's code, and those for the instructions whose constants come from
   * the source. The other instructions use few constants in all.
   */
  private static final Set<String> CONSTANT_USERS = Set.of(
    "initializeMaxLocals",
    "ldc",
    "ldc2_w",
    "fieldAccess",
    "invoke18",
    "invokeDynamic",
    "new_",
    "anewarray",
    "multianewarray",
    "checkcast",
    "instance_of"
  );

  private enum Event {
    NEW_FILE,
    START_CLASS,
    USE_CONSTANT,
    END_METHOD,
    END_SYNTHETIC_METHOD,
    FRAMES,
    TYPE_ANNOTATION,
    END_CLASS,
    LONG_METHOD_ERROR,
    FULL_POOL_ERROR,
    PROBLEM,
    ABORTED_CLASS,
  }

  private final AgentOptions options;
  private Generation generation;

  public EcjAdapter(AgentOptions options) {
    this.options = options;
  }

  @Override
  public boolean mayHook(String internalName) {
    return HOOKED_CLASSES.contains(withinPackage(internalName));
  }

  @Override
  public Map<Member, Hook> hooksFor(ClassOutline type) {
    Map<Member, Hook> hooks = new HashMap<>();
    String className = withinPackage(type.name);
    for (Member method : type.methods) {
      Event event = eventOf(className, method);
      if (event != null) hooks.put(method, new EventHook(event, generation()));
    }
    return hooks;
  }

  /** It is made on demand, so that a program without ecj loads none of its classes. */
  private synchronized Generation generation() {
    if (generation == null) generation = new Generation(options);
    return generation;
  }

  private static String withinPackage(String internalName) {
    return internalName.substring(internalName.indexOf(FOLDER) + FOLDER.length());
  }

  /** Null if the method gets no hook. */
  private static Event eventOf(String className, Member method) {
    String descriptor = method.descriptor;
    if (className.equals("codegen/CodeStream")) {
      // Every compilation pays for these hooks, so of overloads that call each other, only the last gets one.
      boolean isForwarder = method.name.equals("fieldAccess") && !descriptor.startsWith("(BI");
      return CONSTANT_USERS.contains(method.name) && !isForwarder ? Event.USE_CONSTANT : null;
    }
    switch (className + "." + method.name) {
      case "ClassFile.getNewInstance":
        return Event.NEW_FILE;
      case "ClassFile.initialize":
        return Event.START_CLASS;
      case "ClassFile.completeCodeAttribute":
      case "ClassFile.completeCodeAttributeForClinit":
        // The overload with a second int writes the initialiser of a class that has errors.
        return descriptor.startsWith("(II") ? null : Event.END_METHOD;
      case "ClassFile.completeCodeAttributeForSyntheticMethod":
        return descriptor.startsWith("(Z") ? Event.END_SYNTHETIC_METHOD : null;
      case "ClassFile.traverse":
        return Event.FRAMES;
      case "ClassFile.generateTypeAnnotation":
        return Event.TYPE_ANNOTATION;
      case "ClassFile.createProblemType":
        return Event.ABORTED_CLASS;
      case "CompilationResult.record":
        if (descriptor.startsWith("([C")) return Event.END_CLASS;
        return descriptor.endsWith("Z)V") ? Event.PROBLEM : null;
      case "problem/ProblemReporter." + LONG_METHOD_ERROR:
        return Event.LONG_METHOD_ERROR;
      case "problem/ProblemReporter." + FULL_POOL_ERROR:
        return Event.FULL_POOL_ERROR;
      default:
        return null;
    }
  }

  /** One class serves every event, since a lambda for each would add to the start of every compilation. */
  private static final class EventHook implements Hook {

    private final Event event;
    private final Generation generation;

    EventHook(Event event, Generation generation) {
      this.event = event;
      this.generation = generation;
    }

    @Override
    public Object call(HookedMethod method, Object target, Object[] arguments) {
      if (event == Event.NEW_FILE) return Objects.requireNonNullElse(generation.nextFile(), PROCEED);
      if (event == Event.FRAMES) return generation.computeFrames(method, new Reflected(target), arguments);
      return isHandled(method, target, arguments) ? null : PROCEED;
    }

    /** Whether the hooked method, which has no result, is to be skipped. */
    private boolean isHandled(HookedMethod method, Object target, Object[] arguments) {
      switch (event) {
        case USE_CONSTANT:
          generation.beforeConstant(target);
          return false;
        case START_CLASS:
          generation.startClass(new Reflected(target));
          return false;
        case END_METHOD:
          return generation.endMethod(method, new Reflected(target), arguments, (int) arguments[0], null);
        case END_SYNTHETIC_METHOD:
          return generation.endMethod(method, new Reflected(target), arguments, (int) arguments[2], arguments[1]);
        case TYPE_ANNOTATION:
          return generation.writeTypeAnnotation(method, new Reflected(target), arguments);
        case END_CLASS:
          generation.endClass(new Reflected(arguments[1]));
          return false;
        case LONG_METHOD_ERROR:
          return generation.excusesLongMethod(new Reflected(arguments[0]));
        case FULL_POOL_ERROR:
          generation.onFullPool(new Reflected(arguments[0]));
          return false;
        case PROBLEM:
          return generation.isRepeated(new Reflected(arguments[0]));
        default:
          return generation.retryAborted(arguments[0]);
      }
    }
  }
}
