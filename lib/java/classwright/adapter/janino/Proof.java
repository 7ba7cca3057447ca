package classwright.adapter.janino;

import classwright.adapter.Internals;
import classwright.client.Privileged;
import java.lang.reflect.Method;

/** The known input that a copy of Janino must get right before it is trusted. */
final class Proof {

  private static final int TURNS = 9;

  /**
   * It has a loop, a switch, a handler, locals, and more constants than the pool of a proof holds. Its package keeps the
   * user's patches away from it.
   */
  private static final String SOURCE = String.join(
    "\n",
    "package classwright.trial; public class Proof {",
    "  public static String run(int turns) {",
    "    String text = \"\";",
    "    long sum = 5000000000L;",
    "    int turn = 0;",
    "    while (turn < turns) {",
    "      switch (turn++ % 4) {",
    "        case 0: text = text.concat(\"a\"); break;",
    "        case 1: text = text.concat(\"b\").toUpperCase(java.util.Locale.ROOT);",
    "        case 2: sum += text.length() * 100000;",
    "      }",
    "      try { sum += 700000 / (turn % 3); } catch (ArithmeticException e) { text = text.concat(\"c\"); }",
    "    }",
    "    int line = new Throwable().getStackTrace()[0].getLineNumber();",
    "    return text.replace('A', 'd').concat(String.valueOf(sum)).concat(\"@\").concat(Integer.toString(line));",
    "  }",
    "}"
  );
  private static final String RESULT = "dBCdBcac5004650000@14";

  private Proof() {}

  /** Compiles the input with the adapter's help, and runs it. */
  static boolean holdsFor(JaninoCopy janino) {
    return Privileged.get(() -> {
      try {
        return RESULT.equals(compile(janino.type("SimpleCompiler")).invoke(null, TURNS));
      } catch (ReflectiveOperationException failure) {
        throw new IllegalStateException(failure.getCause() == null ? failure : failure.getCause());
      }
    });
  }

  private static Method compile(Class<?> simpleCompiler) throws ReflectiveOperationException {
    Object compiler = simpleCompiler.getConstructor().newInstance();
    Internals.call(compiler, "setParentClassLoader", ClassLoader.getPlatformClassLoader());
    Internals.call(compiler, "setDebuggingInformation", true, true, true);
    simpleCompiler.getMethod("cook", String.class).invoke(compiler, SOURCE);
    return Internals.<ClassLoader>call(compiler, "getClassLoader")
      .loadClass("classwright.trial.Proof")
      .getMethod("run", int.class);
  }
}
