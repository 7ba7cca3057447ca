import java.lang.instrument.*;
import java.security.ProtectionDomain;
import org.objectweb.asm.*;

/** An agent that copies the classes of classwright with the ASM of the class path, which it loads only for that. */
public class Copier implements ClassFileTransformer {

  public static void premain(String arguments, Instrumentation instrumentation) {
    instrumentation.addTransformer(new Copier());
  }

  @Override
  public byte[] transform(ClassLoader loader, String name, Class<?> redefined, ProtectionDomain domain, byte[] bytes) {
    return name != null && name.startsWith("classwright/") && hasProgramStarted() ? Asm.copy(bytes) : null;
  }

  /** Waiting for this leaves it to the program to load ASM first. */
  private static boolean hasProgramStarted() {
    for (StackTraceElement frame : new Throwable().getStackTrace()) {
      if (frame.getMethodName().equals("main")) return true;
    }
    return false;
  }

  private static class Asm {

    static byte[] copy(byte[] bytes) {
      ClassWriter writer = new ClassWriter(0);
      new ClassReader(bytes).accept(writer, 0);
      return writer.toByteArray();
    }
  }
}
