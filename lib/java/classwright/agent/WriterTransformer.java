package classwright.agent;

import classwright.adapter.AgentOptions;
import classwright.adapter.Messages;
import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.security.ProtectionDomain;

/**
 * Watches the classes that load for those of a class writer, and has {@link WriterHooks} hook them. It sees every class
 * of the JVM, those that implement lambdas included, so it only looks at names and uses no lambda itself.
 */
final class WriterTransformer implements ClassFileTransformer {

  private static final Module JAVA_BASE = Object.class.getModule();

  private final ClassLoader platformLoader = ClassLoader.getPlatformClassLoader();
  private final ClassLoader systemLoader = ClassLoader.getSystemClassLoader();
  private final Instrumentation instrumentation;
  private final AgentOptions options;
  /** Until the launcher starts, a class that is not the JDK's belongs to an agent. */
  private volatile boolean awaitsOtherAgents = true;
  private volatile boolean hasHookedJdkAsm;
  private volatile boolean hasSeenPluginLoader;

  private WriterTransformer(Instrumentation instrumentation, AgentOptions options) {
    this.instrumentation = instrumentation;
    this.options = options;
  }

  static void install(Instrumentation instrumentation, AgentOptions options) {
    WriterTransformer transformer = new WriterTransformer(instrumentation, options);
    instrumentation.addTransformer(transformer, true);
    for (Class<?> loaded : instrumentation.getAllLoadedClasses()) transformer.catchUpWith(loaded);
  }

  /** Deals with a class that was loaded before this agent started, by an earlier agent or from an AOT cache. */
  private void catchUpWith(Class<?> loaded) {
    if (loaded.isArray()) return;
    String name = loaded.getName().replace('.', '/');
    prepareFor(loaded.getModule(), name);
    String writer = loaded.getModule() == JAVA_BASE ? null : writerOf(name);
    if (writer == null || !WriterHooks.adapterFor(writer, options).mayHook(name)) return;
    try {
      if (instrumentation.isModifiableClass(loaded)) instrumentation.retransformClasses(loaded);
    } catch (Exception | LinkageError failure) {
      Messages.leaveAlone(name, failure.toString());
    }
  }

  /** Returns the kind of writer that a class may belong to, as {@link WriterHooks} names it, or null. */
  private static String writerOf(String name) {
    if (isOurs(name)) return null;
    if (name.startsWith("com/sun/tools/javac/")) return WriterHooks.JAVAC;
    // Shading gives the other writers another package, or a prefix before theirs.
    if (name.endsWith("ClassWriter") || name.endsWith("MethodWriter")) return WriterHooks.ASM;
    if (name.contains("org/eclipse/jdt/internal/compiler/")) return WriterHooks.ECJ;
    boolean isOfJanino =
      name.endsWith("/UnitCompiler") || name.endsWith("/CodeContext") || name.endsWith("/util/ClassFile");
    return isOfJanino ? WriterHooks.JANINO : null;
  }

  @Override
  public byte[] transform(
    Module module,
    ClassLoader loader,
    String name,
    Class<?> redefined,
    ProtectionDomain domain,
    byte[] bytes
  ) {
    if (redefined == null) {
      if ("sun/launcher/LauncherHelper".equals(name)) awaitsOtherAgents = false;
      prepareFor(module, name);
    }
    if (!hasSeenPluginLoader && isOfPlugin(loader, name)) {
      PluginLoaders.prepare();
      hasSeenPluginLoader = true;
    }
    // Once the JDK's copy of ASM has its hooks, another agent's retransformation must not remove them.
    boolean mayBeWriter = name != null && (module != JAVA_BASE || (redefined != null && hasHookedJdkAsm));
    String writer = mayBeWriter ? writerOf(name) : null;
    return writer == null ? null : WriterHooks.insert(writer, name, bytes, options);
  }

  /**
   * Does what was put off, if a class shows that it can wait no longer. Threads that race each take these steps, so that
   * none goes on before they are complete.
   */
  private void prepareFor(Module module, String name) {
    if (module == null || isOurs(name)) return;
    boolean isOfOtherAgent = awaitsOtherAgents && !module.isNamed();
    if (isOfOtherAgent) {
      awaitsOtherAgents = false;
      WriterHooks.loadEverything(options);
    }
    if (!hasHookedJdkAsm && (isOfOtherAgent || mayUseJdkAsm(module, name))) {
      WriterHooks.hookJdkAsm(instrumentation, options);
      hasHookedJdkAsm = true;
    }
  }

  /**
   * Tests whether a class may give the JDK's own copy of ASM a long method. Within java.base, only the generator of
   * proxies can. The class of a lambda is written with that copy too, but is always small.
   */
  private static boolean mayUseJdkAsm(Module module, String name) {
    if (module == JAVA_BASE) return "java/lang/reflect/ProxyGenerator".equals(name);
    return JAVA_BASE.isExported(WriterHooks.JDK_ASM, module);
  }

  private boolean isOfPlugin(ClassLoader loader, String name) {
    if (loader == null || loader == platformLoader || loader == systemLoader) return false;
    return name == null || !(name.startsWith("jdk/") || name.startsWith("classwright/agent/"));
  }

  private static boolean isOurs(String name) {
    return name != null && name.startsWith("classwright/");
  }
}
