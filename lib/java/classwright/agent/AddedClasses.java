package classwright.agent;

import classwright.ClasswrightException;
import classwright.client.ClassFinder;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.instrument.Instrumentation;
import java.security.ProtectionDomain;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Defines the classes that patches add beside the one that is being loaded, such as the nested classes of a mixin. */
final class AddedClasses {

  private final Instrumentation instrumentation;
  private final Patches patches;

  AddedClasses(Instrumentation instrumentation, Patches patches) {
    this.instrumentation = instrumentation;
    this.patches = patches;
  }

  void define(List<byte[]> files, ClassLoader loader, ProtectionDomain domain) {
    Set<Class<?>> known = new HashSet<>(Arrays.<Class<?>>asList(instrumentation.getAllLoadedClasses()));
    List<Class<?>> defined = new ArrayList<>();
    // A class may extend one that comes later in the list, so those that fail are tried again.
    for (List<byte[]> pending = files; !pending.isEmpty(); ) {
      List<byte[]> later = new ArrayList<>();
      for (byte[] file : pending) {
        try {
          defined.add(Definer.define(loader, file, domain));
        } catch (NoClassDefFoundError missing) {
          later.add(file);
          if (later.size() == pending.size()) throw missing;
        }
      }
      pending = later;
    }
    known.addAll(defined);
    for (Class<?> type : defined) checkSupertypes(type, known);
  }

  /**
   * Fails the patches that target a supertype which was loaded just now. The JVM does not call a transformer for a
   * class that loads while it runs, so that class is unpatched.
   */
  private void checkSupertypes(Class<?> type, Set<Class<?>> known) {
    List<Class<?>> supertypes = new ArrayList<>(List.of(type.getInterfaces()));
    if (type.getSuperclass() != null) supertypes.add(type.getSuperclass());
    for (Class<?> supertype : supertypes) {
      if (LoadTransformer.isOfTheJdk(supertype.getClassLoader()) || !known.add(supertype)) continue;
      String name = supertype.getName().replace('.', '/');
      if (patches.mayTarget(name) && isMatched(name, supertype.getClassLoader())) {
        String problem = "it had to be loaded unpatched, as a supertype of the added class " + type.getName();
        patches.fail(name, new ClasswrightException(problem, null));
      }
      checkSupertypes(supertype, known);
    }
  }

  private boolean isMatched(String name, ClassLoader loader) {
    try (InputStream file = loader.getResourceAsStream(name + ".class")) {
      return file != null && !patches.apply(file.readAllBytes(), ClassFinder.reading(null, loader)).isEmpty();
    } catch (IOException unreadable) {
      throw new UncheckedIOException(unreadable);
    }
  }
}
