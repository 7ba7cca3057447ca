package classwright.agent;

import classwright.adapter.Adapter;
import classwright.adapter.AgentOptions;
import classwright.adapter.Hook;
import classwright.adapter.HookedMethod;
import classwright.adapter.Messages;
import classwright.adapter.asm.AsmAdapter;
import classwright.adapter.ecj.EcjAdapter;
import classwright.adapter.janino.JaninoAdapter;
import classwright.adapter.javac.JavacAdapter;
import classwright.client.ClassOutline;
import classwright.client.ClassOutline.Member;
import classwright.client.Privileged;
import java.io.IOException;
import java.io.InputStream;
import java.lang.instrument.ClassDefinition;
import java.lang.instrument.Instrumentation;
import java.lang.instrument.UnmodifiableClassException;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Puts the adapters' hooks into the classes of their writers. An adapter is made when its writer first appears. */
final class WriterHooks {

  // javac copies these constants to where they are used, so using them does not load this class.
  static final String ASM = "ASM";
  static final String JANINO = "Janino";
  static final String JAVAC = "javac";
  static final String ECJ = "ecj";
  static final String JDK_ASM = "jdk.internal.org.objectweb.asm";

  private static final Map<String, Adapter> ADAPTERS = new ConcurrentHashMap<>();
  private static final HookTable TABLE = new HookTable();

  private WriterHooks() {}

  /** Returns the class file with its hooks, or null if it gets none. */
  static byte[] insert(String writer, String name, byte[] bytes, AgentOptions options) {
    try {
      Adapter adapter = adapterFor(writer, options);
      if (!adapter.mayHook(name)) return null;
      ClassOutline outline = new ClassOutline(bytes);
      // Another agent may redefine the class with bytes that have the hooks already.
      if (outline.hasText(HookTable.CLASS)) return null;
      Map<Member, Integer> indexes = new HashMap<>();
      for (Map.Entry<Member, Hook> each : adapter.hooksFor(outline).entrySet()) {
        indexes.put(each.getKey(), TABLE.indexOf(name, each.getKey(), each.getValue()));
      }
      return indexes.isEmpty() ? null : HookInserter.insert(outline, indexes);
    } catch (IOException | RuntimeException failure) {
      Messages.leaveAlone(name, failure.getMessage());
      return null;
    }
  }

  /**
   * Loads all that {@link #insert} needs, for a JVM that has another agent. That agent may transform those classes with
   * its own ASM. If they were loaded while that ASM's writer is being defined, it would define the writer a second time.
   */
  static void loadEverything(AgentOptions options) {
    for (String writer : new String[] { ASM, JANINO, JAVAC, ECJ }) adapterFor(writer, options);
    try {
      TABLE.publish();
    } catch (IllegalStateException failure) {
      // The program may have no class writer. If it has, `insert` meets this failure again and reports it.
    }
    Class<?>[] used = {
      ClassOutline.class,
      HookedMethod.class,
      HookInserter.class,
      Bytes.class,
      ShiftedFrames.class,
      Messages.class,
    };
    // Asking for a nest's members loads them.
    for (Class<?> type : used) type.getNestMembers();
  }

  /**
   * Hooks the JDK's own copy of ASM, if it has one. The classes are redefined, because the JVM does not call a
   * transformer for a retransformation that the same transformer asks for.
   */
  static void hookJdkAsm(Instrumentation instrumentation, AgentOptions options) {
    if (!Object.class.getModule().getPackages().contains(JDK_ASM)) return;
    Privileged.run(() -> {
      try {
        instrumentation.redefineClasses(
          hookedJdkClass("ClassWriter", options),
          hookedJdkClass("MethodWriter", options)
        );
      } catch (IOException | ClassNotFoundException | UnmodifiableClassException | RuntimeException failure) {
        Messages.leaveAlone(JDK_ASM + ".ClassWriter", failure.toString());
      }
    });
  }

  private static ClassDefinition hookedJdkClass(String simpleName, AgentOptions options)
    throws IOException, ClassNotFoundException {
    Class<?> type = Class.forName(JDK_ASM + "." + simpleName, false, null);
    String name = type.getName().replace('.', '/');
    try (InputStream file = type.getModule().getResourceAsStream(name + ".class")) {
      byte[] hooked = file == null ? null : insert(ASM, name, file.readAllBytes(), options);
      if (hooked == null) throw new IOException(simpleName + " is not recognised");
      return new ClassDefinition(type, hooked);
    }
  }

  /** No lock is held, since making an adapter loads classes. Threads that race all use the first that was finished. */
  static Adapter adapterFor(String writer, AgentOptions options) {
    if (!ADAPTERS.containsKey(writer)) ADAPTERS.putIfAbsent(writer, newAdapter(writer, options));
    return ADAPTERS.get(writer);
  }

  private static Adapter newAdapter(String writer, AgentOptions options) {
    switch (writer) {
      case ASM:
        return new AsmAdapter(options);
      case JANINO:
        return new JaninoAdapter(options);
      case JAVAC:
        return new JavacAdapter(options);
      default:
        return new EcjAdapter(options);
    }
  }
}
