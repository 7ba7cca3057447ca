package classwright.agent;

import classwright.adapter.Hook;
import classwright.adapter.HookedMethod;
import classwright.client.ClassOutline.Member;
import classwright.client.Privileged;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BiFunction;

/** The array through which a hooked method, in any loader or module, reaches its hook. */
final class HookTable {

  /**
   * The class that holds the array. It is in java.lang, the one package that every loader and module can see.
   * `classwright jar` writes it, since javac compiles nothing into that package.
   */
  static final String CLASS = "java/lang/ClasswrightHooks";
  static final String FIELD = "hooks";

  /** Copies of a writer that have the same names share their entries, so this is enough for hundreds of shaded ones. */
  private static final int CAPACITY = 1 << 13;

  private final Map<String, Integer> indexes = new HashMap<>();
  /** Null until {@link #publish} has run, so that a program with no class writer pays nothing for the table. */
  private BiFunction<?, ?, ?>[] hooks;

  /** Enters a method's hook if it is not there yet, and returns its index. */
  synchronized int indexOf(String className, Member method, Hook hook) {
    publish();
    String key = className + "." + method.name + method.descriptor;
    if (!indexes.containsKey(key)) {
      if (indexes.size() == CAPACITY) throw new IllegalArgumentException("the table of hooks is full");
      hooks[indexes.size()] = new HookedMethod(className, method, hook);
      indexes.put(key, indexes.size());
    }
    return indexes.get(key);
  }

  /** Defines the class that holds the array, unless that has been done. */
  synchronized void publish() {
    if (hooks == null) hooks = Privileged.get(HookTable::define);
  }

  private static BiFunction<?, ?, ?>[] define() {
    try {
      BiFunction<?, ?, ?>[] table = new BiFunction<?, ?, ?>[CAPACITY];
      Definer.defineInJavaLang("hooks.bin").getField(FIELD).set(null, table);
      return table;
    } catch (IOException | ReflectiveOperationException | LinkageError failure) {
      throw new IllegalStateException("the agent cannot install its hooks: " + failure, failure);
    }
  }
}
