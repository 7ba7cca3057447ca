import java.lang.invoke.MethodHandles;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;

/** Exports the JDK's copy of ASM to itself as it runs, and then writes two classes with a long method. */
public class LateAccess {

  private static final String ASM = "jdk.internal.org.objectweb.asm";
  private static final int NOP = 0;
  private static final int RETURN = 177;

  public static void main(String[] arguments) throws Exception {
    Method export = Module.class.getDeclaredMethod("implAddExports", String.class, Module.class);
    export.setAccessible(true);
    export.invoke(Object.class.getModule(), ASM, LateAccess.class.getModule());
    // The first proxy makes classwright hook that copy.
    write(() -> Proxy.newProxyInstance(null, new Class<?>[] { Runnable.class }, (proxy, method, values) -> null));
    write(() -> {});
  }

  private static void write(Runnable midway) throws Exception {
    Class<?> type = Class.forName(ASM + ".ClassWriter");
    Class<?> text = String.class;
    Object writer = type.getConstructor(int.class).newInstance(0);
    type
      .getMethod("visit", int.class, int.class, text, text, text, String[].class)
      .invoke(writer, 52, 1, "Long", null, "java/lang/Object", null);
    Object method = type
      .getMethod("visitMethod", int.class, text, text, text, String[].class)
      .invoke(writer, 9, "run", "()V", null, null);
    Class<?> visitor = Class.forName(ASM + ".MethodVisitor");
    Method visitInsn = visitor.getMethod("visitInsn", int.class);
    visitInsn.invoke(method, NOP);
    midway.run();
    for (int count = 0; count < 70_000; count++) visitInsn.invoke(method, NOP);
    visitInsn.invoke(method, RETURN);
    visitor.getMethod("visitMaxs", int.class, int.class).invoke(method, 0, 0);
    try {
      byte[] bytes = (byte[]) type.getMethod("toByteArray").invoke(writer);
      MethodHandles.lookup().defineClass(bytes).getMethod("run").invoke(null);
      System.out.println("written");
    } catch (InvocationTargetException thrown) {
      System.out.println(thrown.getCause().getClass().getSimpleName());
    }
  }
}
