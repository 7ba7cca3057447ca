package classwright.agent;

import classwright.adapter.AgentOptions;
import classwright.adapter.Messages;
import classwright.adapter.Modules;
import java.lang.instrument.Instrumentation;
import java.util.HashSet;
import java.util.Set;

/**
 * The entry point of the agent. The JVM calls it once for each time that the flag is given. Every JVM pays for the
 * classes that are loaded here, so the adapters wait until a class writer appears.
 */
public final class Agent {

  private static final AgentOptions OPTIONS = new AgentOptions();
  private static final Set<String> PATCH_MODULES = new HashSet<>();

  private static boolean isInstalled;

  private Agent() {}

  public static void premain(String arguments, Instrumentation instrumentation) {
    try {
      boolean hadPackages = OPTIONS.hasPackages();
      String patches = OPTIONS.add(arguments);
      if (!isInstalled) {
        isInstalled = true;
        Modules.use(instrumentation);
        WriterTransformer.install(instrumentation, OPTIONS);
      }
      if (patches != null && PATCH_MODULES.add(patches)) PatchTransformer.install(instrumentation, patches);
      if (OPTIONS.hasPackages() && !hadPackages) SplitTransformer.install(instrumentation, OPTIONS);
    } catch (RuntimeException failure) {
      Messages.stop(failure.getMessage() == null ? failure.toString() : failure.getMessage());
    }
  }
}
