package classwright.agent;

import classwright.client.ClassOutline;
import classwright.client.Privileged;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;

/**
 * Lets a plugin or a fat jar use its own {@code SplittingClassWriter} while the agent is on.
 *
 * <p>The JVM puts an agent's jar on the system class path, and a plugin's loader asks there first. It would find this
 * jar's {@code SplittingClassWriter}, which cannot be linked, because ASM is only in the plugin. So if the system
 * loader has no ASM, it is made to deny that it has the package {@code classwright.asm}. That is done when the first
 * class appears in a loader of the program's own, since no plugin can exist before.
 */
final class PluginLoaders {

  private static final ClassLoader SYSTEM = ClassLoader.getSystemClassLoader();

  private PluginLoaders() {}

  static void prepare() {
    Privileged.run(() -> {
      if (lacksAsm()) hideWriterPackage();
    });
  }

  /** The writer's superclass names the ASM that it needs, since a program may have shaded both. */
  private static boolean lacksAsm() {
    try (InputStream writer = SYSTEM.getResourceAsStream("classwright/asm/SplittingClassWriter.class")) {
      return (
        writer != null && SYSTEM.getResource(new ClassOutline(writer.readAllBytes()).superClass + ".class") == null
      );
    } catch (IOException unreadable) {
      return false;
    }
  }

  /** The JDK's loaders look for a package of a named module in that module alone, so it is assigned to java.base. */
  @SuppressWarnings("unchecked")
  private static void hideWriterPackage() {
    try {
      Class<?> builtIn = Class.forName("jdk.internal.loader.BuiltinClassLoader");
      Object map = Definer.lookupIn(builtIn).findStaticVarHandle(builtIn, "packageToModule", Map.class).get();
      Map<String, Object> modules = (Map<String, Object>) map;
      modules.put("classwright.asm", modules.get("java.lang"));
    } catch (IOException | ReflectiveOperationException otherJdk) {
      // Then such a plugin fails with a NoClassDefFoundError that names ASM, and nothing else is affected.
    }
  }
}
