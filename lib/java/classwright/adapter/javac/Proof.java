package classwright.adapter.javac;

import static classwright.adapter.Internals.classBeside;
import static classwright.adapter.Internals.make;

import classwright.SplitResult;
import classwright.client.ClassOutline;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.StringWriter;
import java.net.URI;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import javax.tools.FileObject;
import javax.tools.ForwardingJavaFileManager;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileManager;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.StandardLocation;

/** Compiles a small source in memory with one copy of javac, and runs it. */
final class Proof {

  /** It needs jumps, handlers, lines, variables, bootstrap methods, a long string and a change of pool. */
  private static final String SOURCE = String.join(
    "\n",
    "public class Known {",
    "  public static String run() {",
    "    StringBuilder trace = new StringBuilder();",
    "    for (int round = -1; round < 3; round++) {",
    "      try {",
    "        Number either = round < 1 ? (Number) Long.valueOf(6 / round) : (Number) Float.valueOf(round);",
    "        java.util.function.Supplier<String> text = () -> \"<\" + either + \">\";",
    "        switch (round) { case 1: continue; case 2: trace.append('!'); default: trace.append(text.get()); }",
    "      } catch (ArithmeticException caught) {",
    "        trace.append(\"line \" + caught.getStackTrace()[0].getLineNumber());",
    "      } finally {",
    "        trace.append(java.util.Arrays.asList(round, 0.5, 'c').subList(0, 1));",
    "      }",
    "    }",
    "    return trace.append(\"" + "x".repeat(70_000) + "\".length()).toString();",
    "  }",
    "}"
  );
  private static final String RESULT = "<-6>[-1]line 6[0][1]!<2.0>[2]70000";

  private Proof() {}

  /** {@code neighbour} is any object of the copy. */
  static boolean passes(Object neighbour) throws IOException, ReflectiveOperationException {
    byte[] bytes = compile((JavaCompiler) make(classBeside(neighbour, "com.sun.tools.javac.api.JavacTool")));
    Class<?> known = new SplitResult(Map.of("Known", bytes), List.of()).define((ClassLoader) null);
    return RESULT.equals(known.getMethod("run").invoke(null)) && new ClassOutline(bytes).hasText("either");
  }

  private static byte[] compile(JavaCompiler tool) throws IOException {
    ByteArrayOutputStream classFile = new ByteArrayOutputStream();
    JavaFileObject source = new MemoryFile(JavaFileObject.Kind.SOURCE, classFile);
    try (StandardJavaFileManager standard = tool.getStandardFileManager(null, null, null)) {
      standard.setLocation(StandardLocation.CLASS_PATH, List.of());
      JavaFileManager files = new ForwardingJavaFileManager<>(standard) {
        @Override
        public JavaFileObject getJavaFileForOutput(Location at, String name, JavaFileObject.Kind kind, FileObject by) {
          return new MemoryFile(kind, classFile);
        }
      };
      // A javac that comes as a library may be newer than the JVM, which has to run the result.
      int release = Math.min(Runtime.version().feature(), Collections.max(tool.getSourceVersions()).ordinal());
      List<String> options = List.of("-g", "-proc:none", "-source", "" + release, "-target", "" + release);
      if (tool.getTask(new StringWriter(), files, null, options, null, List.of(source)).call()) {
        return classFile.toByteArray();
      }
    }
    throw new IllegalStateException("it refused the source");
  }

  /** The source, or the class file. */
  private static final class MemoryFile extends SimpleJavaFileObject {

    private final OutputStream output;

    MemoryFile(Kind kind, OutputStream output) {
      super(URI.create("memory:///Known" + kind.extension), kind);
      this.output = output;
    }

    @Override
    public CharSequence getCharContent(boolean ignoresEncodingErrors) {
      return SOURCE;
    }

    @Override
    public OutputStream openOutputStream() {
      return output;
    }
  }
}
