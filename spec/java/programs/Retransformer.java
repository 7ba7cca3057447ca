import java.lang.instrument.*;
import java.lang.reflect.Proxy;
import java.security.ProtectionDomain;

/** An agent that retransforms the JDK's copy of ASM, before and after it makes a proxy. */
public class Retransformer implements ClassFileTransformer {

  public static void premain(String arguments, Instrumentation instrumentation) throws Exception {
    String prefix = "jdk.internal.org.objectweb.asm.";
    Class<?>[] writers = { Class.forName(prefix + "ClassWriter"), Class.forName(prefix + "MethodWriter") };
    instrumentation.addTransformer(new Retransformer(), true);
    instrumentation.retransformClasses(writers);
    Proxy.newProxyInstance(null, new Class<?>[] { Runnable.class }, (proxy, method, values) -> null);
    instrumentation.retransformClasses(writers);
  }

  @Override
  public byte[] transform(ClassLoader loader, String name, Class<?> redefined, ProtectionDomain domain, byte[] bytes) {
    return redefined == null ? null : bytes.clone();
  }
}
