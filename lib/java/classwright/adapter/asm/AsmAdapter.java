package classwright.adapter.asm;

import classwright.ClasswrightException;
import classwright.adapter.Adapter;
import classwright.adapter.AgentOptions;
import classwright.adapter.Hook;
import classwright.adapter.HookedMethod;
import classwright.adapter.Messages;
import classwright.adapter.Modules;
import classwright.adapter.Rescuer;
import classwright.client.ClassOutline;
import classwright.client.ClassOutline.Member;
import classwright.client.Privileged;
import classwright.client.SplitRequest;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/**
 * Hooks each copy of ASM: the methods of its MethodWriter, to record the code, and {@code ClassWriter.toByteArray}, to
 * hand it over. Some JDKs write the classes of lambdas and method handles with a copy of their own, so until a method
 * is long, nothing here may use a lambda, a method handle or reflection.
 */
public final class AsmAdapter implements Adapter {

  private final Rescuer rescuer;
  private final RecordedMethods methods = new RecordedMethods();
  private final Copies copies = new Copies();
  private final InternalWork internalWork = new InternalWork();
  /** The binary names of the ClassWriters that have their hook. */
  private final Set<String> hookedWriters = ConcurrentHashMap.newKeySet();
  /** The ClassWriter of each copy that has had a long method. No reflection is used on the other copies. */
  private final Set<Class<?>> watched = Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));
  /** The writers whose classes are being finished. For the JDK's copy it holds the thread instead. */
  private final Set<Object> finishing = Collections.synchronizedSet(Collections.newSetFromMap(new IdentityHashMap<>()));
  /** For each writer of the JDK's copy, the number of methods that it has begun since that copy was hooked. */
  private final Map<Object, Integer> begunMethods = new WeakHashMap<>();

  public AsmAdapter(AgentOptions options) {
    rescuer = new Rescuer("ASM", SplitRequest.MOST_BYTES, options);
    // This loads the classes that a hook uses. Loading one in the middle of a hook could need a lambda.
    new RecordingHook(Visit.FRAME).call(null, this, new Object[] { 0, 0, new Object[0], 0, null });
    // This loads the classes that choose the hooks, which another agent must not see while ASM itself is loading.
    for (Class<?> type : new Class<?>[] { AsmAdapter.class, AsmClasses.class }) type.getNestMembers();
  }

  @Override
  public Map<Member, Hook> hooksFor(ClassOutline type) {
    if (type.name.endsWith(AsmClasses.METHOD_WRITER)) return recordingHooksFor(type);
    Member toByteArray = AsmClasses.toByteArrayIn(type);
    if (toByteArray == null) return Map.of();
    hookedWriters.add(type.name.replace('/', '.'));
    if (!type.name.startsWith("jdk/internal/")) return Map.of(toByteArray, new FinishingHook());
    return Map.of(toByteArray, new FinishingHook(), AsmClasses.visitMethodIn(type), new CountingHook());
  }

  private Map<Member, Hook> recordingHooksFor(ClassOutline methodWriter) {
    Map<Member, Hook> hooks = new HashMap<>();
    try {
      for (Map.Entry<Member, Visit> each : AsmClasses.visitsIn(methodWriter).entrySet()) {
        hooks.put(each.getKey(), new RecordingHook(each.getValue()));
      }
    } catch (IllegalArgumentException unknown) {
      // Users know a copy by its ClassWriter.
      Messages.leaveAlone(AsmClasses.prefixOf(methodWriter.name) + AsmClasses.CLASS_WRITER, unknown.getMessage());
    }
    return hooks;
  }

  private final class RecordingHook implements Hook {

    private final Visit visit;

    RecordingHook(Visit visit) {
      this.visit = visit;
    }

    @Override
    public Object call(HookedMethod hooked, Object methodWriter, Object[] arguments) {
      RecordedMethod method = methods.get(methodWriter);
      if (method == null) methods.put(methodWriter, (method = startRecord(methodWriter.getClass())));
      boolean proceeds = method.record(visit, arguments, methodWriter, copies);
      if (visit == Visit.MAXS || visit == Visit.END) method.log.dropIfShort();
      return proceeds ? PROCEED : null;
    }
  }

  private final class CountingHook implements Hook {

    @Override
    public Object call(HookedMethod visitMethod, Object writer, Object[] arguments) {
      synchronized (begunMethods) {
        begunMethods.put(writer, begunMethods.getOrDefault(writer, 0) + 1);
      }
      return PROCEED;
    }
  }

  private final class FinishingHook implements Hook {

    @Override
    public Object call(HookedMethod toByteArray, Object writer, Object[] arguments) {
      Class<?> classWriter = toByteArray.declaringClassOf(writer);
      if (!watched.contains(classWriter)) return PROCEED;
      // A SplittingClassWriter, in whichever package it was shaded to, splits its class with its own settings.
      if (writer.getClass().getName().endsWith(".SplittingClassWriter$Writer")) return PROCEED;
      // ASM calls toByteArray again after it has widened jumps, and the JDK calls it for each lambda used below.
      Object turn = isOfTheJdk(classWriter) ? Thread.currentThread() : writer;
      if (!finishing.add(turn)) return PROCEED;
      try {
        HookedClass hooked = new HookedClass(classWriter, writer, methods, rescuer);
        return Privileged.get(() ->
          hooked.write(
            () -> (byte[]) toByteArray.callOriginal(writer),
            () -> {
              if (isOfTheJdk(classWriter)) checkLogsAreWhole(classWriter, writer);
              return rescuer.trusts(classWriter, () -> prove(classWriter));
            }
          )
        );
      } finally {
        finishing.remove(turn);
      }
    }
  }

  /** Finds a copy of ASM by the class of its method writers. It gives null if the adapter cannot serve that copy. */
  private final class Copies extends ClassValue<AsmCopy> implements Function<Class<?>, AsmCopy> {

    @Override
    public AsmCopy apply(Class<?> methodWriter) {
      return get(methodWriter);
    }

    @Override
    protected AsmCopy computeValue(Class<?> methodWriter) {
      return Privileged.get(() -> watch(methodWriter));
    }
  }

  private RecordedMethod startRecord(Class<?> methodWriter) {
    boolean hasBudget = !isOfTheJdk(methodWriter) && AsmCopy.hasBudget(methodWriter);
    return new RecordedMethod(rescuer.methodLimit(), hasBudget, internalWork);
  }

  static boolean isOfTheJdk(Class<?> type) {
    return type.getModule() == Object.class.getModule();
  }

  /** The JDK's copy may get its hooks in the middle of a method, whose log then lacks the start of the code. */
  private void checkLogsAreWhole(Class<?> classWriter, Object writer) {
    int methodCount = AsmCopy.of(classWriter).methodsOf(writer).size();
    synchronized (begunMethods) {
      if (begunMethods.getOrDefault(writer, 0) >= methodCount) return;
    }
    throw new ClasswrightException("it was begun before the agent had hooked the JDK's copy of ASM", null);
  }

  private boolean prove(Class<?> classWriter) throws ReflectiveOperationException {
    // The proof finishes a class of its own, on the thread that is finishing the user's.
    boolean hadTurn = finishing.remove(Thread.currentThread());
    try {
      return AsmProof.passes(classWriter, methods);
    } finally {
      if (hadTurn) finishing.add(Thread.currentThread());
    }
  }

  private AsmCopy watch(Class<?> methodWriter) {
    String name = AsmClasses.prefixOf(methodWriter.getName()) + AsmClasses.CLASS_WRITER;
    if (!hookedWriters.contains(name)) return null;
    try {
      Class<?> classWriter = Class.forName(name, false, methodWriter.getClassLoader());
      Modules.openToAgent(classWriter);
      AsmCopy asm = AsmCopy.of(classWriter);
      watched.add(classWriter);
      return asm;
    } catch (ClassNotFoundException | ClasswrightException unknown) {
      Messages.leaveAlone(name, unknown.getMessage());
      return null;
    }
  }
}
