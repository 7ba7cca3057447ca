package classwright.agent;

import classwright.ClasswrightException;
import classwright.adapter.Modules;
import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodHandles.Lookup;
import java.lang.invoke.MethodType;
import java.security.ProtectionDomain;

/**
 * Does what only the JDK's own classes may, such as defining a class in java.lang or in any loader. Gaining that access
 * takes a noticeable part of a JVM's start, so it waits for the first need.
 */
final class Definer {

  /** It runs in a loader of its own. Opening java.lang to the agent's module would open it to the whole class path. */
  public static final class Key {

    private Key() {}

    public static Lookup lookupIn(Class<?> type) throws IllegalAccessException {
      return MethodHandles.privateLookupIn(type, MethodHandles.lookup());
    }
  }

  private static final class KeyLoader extends ClassLoader {

    KeyLoader() {
      super(null);
    }

    Class<?> define(byte[] bytes) {
      return defineClass(null, bytes, 0, bytes.length, Definer.class.getProtectionDomain());
    }
  }

  /** Null until it is first needed. Threads that race each make one, which does no harm. */
  private static volatile Class<?> key;

  private Definer() {}

  /** Returns a lookup with private access to a class of the JDK. */
  static Lookup lookupIn(Class<?> type) throws IOException, ReflectiveOperationException {
    Class<?> known = key;
    if (known == null) key = known = new KeyLoader().define(read("Definer$Key.class"));
    Modules.open(type, known.getModule());
    return (Lookup) known.getMethod("lookupIn", Class.class).invoke(null, type);
  }

  static Class<?> defineInJavaLang(String resource) throws IOException, ReflectiveOperationException {
    return lookupIn(Object.class).defineClass(read(resource));
  }

  static Class<?> define(ClassLoader loader, byte[] bytes, ProtectionDomain domain) {
    MethodType type = MethodType.methodType(
      Class.class,
      String.class,
      byte[].class,
      int.class,
      int.class,
      ProtectionDomain.class
    );
    try {
      return (Class<?>) lookupIn(ClassLoader.class)
        .findVirtual(ClassLoader.class, "defineClass", type)
        .invoke(loader, (String) null, bytes, 0, bytes.length, domain);
    } catch (RuntimeException | Error thrown) {
      throw thrown;
    } catch (Throwable checked) {
      throw new ClasswrightException("a class cannot be defined: " + checked, checked);
    }
  }

  private static byte[] read(String name) throws IOException {
    try (InputStream resource = Definer.class.getResourceAsStream(name)) {
      if (resource == null) throw new IOException("the jar lacks " + name);
      return resource.readAllBytes();
    }
  }
}
