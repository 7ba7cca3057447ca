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
  private static final ClassLoader PLATFORM = ClassLoader.getPlatformClassLoader();
  private static final ClassLoader SYSTEM = ClassLoader.getSystemClassLoader();

  private final Instrumentation instrumentation;
  private final AgentOptions options;
  private volatile boolean hasHookedJdkAsm;
  private volatile boolean hasSeenPluginLoader;

  private WriterTransformer(Instrumentation instrumentation, AgentOptions options) {
    this.instrumentation = instrumentation;
    this.options = options;
  }

  static void install(Instrumentation instrumentation, AgentOptions options) {
    instrumentation.addTransformer(new WriterTransformer(instrumentation, options), true);
    // An earlier agent may have loaded a writer already.
    for (Class<?> loaded : instrumentation.getAllLoadedClasses()) {
      if (loaded.getModule() == JAVA_BASE) continue;
      String name = loaded.getName().replace('.', '/');
      String writer = writerOf(name);
      if (writer == null || !WriterHooks.adapterFor(writer, options).mayHook(name)) continue;
      try {
        if (instrumentation.isModifiableClass(loaded)) instrumentation.retransformClasses(loaded);
      } catch (Exception | LinkageError failure) {
        Messages.leaveAlone(loaded.getName(), failure.toString());
      }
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
    // Threads that race each take these steps, so that none goes on before they are complete.
    if (!hasHookedJdkAsm && redefined == null && mayUseJdkAsm(module, name)) {
      WriterHooks.hookJdkAsm(instrumentation, options);
      hasHookedJdkAsm = true;
    }
    if (!hasSeenPluginLoader && isOfPlugin(loader, name)) {
      PluginLoaders.prepare();
      hasSeenPluginLoader = true;
    }
    String writer = name == null || module == JAVA_BASE ? null : writerOf(name);
    return writer == null ? null : WriterHooks.insert(writer, name, bytes, options);
  }

  /**
   * Tests whether a class may give the JDK's own copy of ASM a long method. The JDK writes the class of every lambda
   * with that copy, so it is not hooked before then. Within java.base, only the class of a proxy can be so large.
   */
  private static boolean mayUseJdkAsm(Module module, String name) {
    if (module == JAVA_BASE) return "java/lang/reflect/ProxyGenerator".equals(name);
    return module != null && JAVA_BASE.isExported(WriterHooks.JDK_ASM, module) && !isOurs(name);
  }

  private static boolean isOfPlugin(ClassLoader loader, String name) {
    if (loader == null || loader == PLATFORM || loader == SYSTEM) return false;
    return name == null || !(name.startsWith("jdk/") || name.startsWith("classwright/agent/"));
  }

  private static boolean isOurs(String name) {
    return name != null && name.startsWith("classwright/");
  }
}
