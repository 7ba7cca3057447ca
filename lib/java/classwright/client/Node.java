package classwright.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;

import classwright.ClasswrightException;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * The Node that runs classwright's JavaScript: the one that {@code classwright.node} names, or else the one inside
 * the jar, or else the one on the PATH.
 */
final class Node {

  /** JavaScript that every script starts with. A script has no double quote, since Windows would mangle it. */
  private static final String VERSION_CHECK =
    "if(parseInt(process.versions.node)<20){" +
    "console.error('Node 20.19 or later is needed, not '+process.version);process.exit(2)}";
  /** Node's variables that cannot disturb the child, and that a version manager or a module of patches may need. */
  private static final List<String> HARMLESS_VARIABLES = List.of("NODE_ENV", "NODE_PATH", "NODE_VERSION");
  private static final int SMALLEST_HEAP_MEGABYTES = 32;
  /** This is Node's own default for {@code --v8-pool-size}. */
  private static final int MOST_HELPER_THREADS = 4;
  private static final int QUERY_SECONDS = 20;

  /** Where the standard streams of the process lead. */
  enum Streams {
    /** Three pipes, for {@code serve}. */
    PIPES,
    /** One pipe for both the output and the errors of a command. */
    MERGED,
    /** The streams of this JVM. */
    INHERITED,
  }

  /** The value of {@code classwright.maxHeap}, or 0 if Node chooses the size of its heap. */
  final long heapMegabytes = Settings.megabytes("classwright.maxHeap", SMALLEST_HEAP_MEGABYTES);

  /** The private folder of the jar's own Node, or null if another Node is used. */
  final Path privateFolder;

  private final String command;
  /** Why the Node inside the jar is not used. It is empty for a jar that has none. */
  private final List<String> obstacles = new ArrayList<>();

  /** Chooses the command, and unpacks the Node inside the jar if that is needed. */
  Node() throws InterruptedException {
    String chosen = Privileged.property("classwright.node");
    Path embedded = chosen == null ? EmbeddedNode.install(obstacles) : null;
    privateFolder = embedded == null ? null : embedded.getParent();
    if (chosen == null) chosen = embedded == null ? "node" : embedded.toString();
    command = Platform.IS_WINDOWS ? executableFor(chosen, variable("PATH")) : chosen;
  }

  /**
   * Starts Node on a script.
   *
   * @param script JavaScript, or null if the first argument names a file to run
   */
  Process start(String script, List<String> arguments, Streams streams) {
    List<String> words = new ArrayList<>();
    words.add(command);
    if (heapMegabytes > 0) words.add("--max-heap-size=" + heapMegabytes);
    if (streams == Streams.PIPES) words.add("--v8-pool-size=" + helperThreads());
    if (script != null) words.addAll(List.of("-e", VERSION_CHECK + script, "--"));
    words.addAll(arguments);
    try {
      return start(words, streams);
    } catch (IOException failure) {
      throw new ClasswrightException(describeAbsence(failure), failure);
    }
  }

  /** V8 optimises and collects on these threads. More of them than there are spare cores would slow the JVM down. */
  private static int helperThreads() {
    return Math.max(1, Math.min(MOST_HELPER_THREADS, Runtime.getRuntime().availableProcessors() - 1));
  }

  private String describeAbsence(IOException failure) {
    String need =
      "classwright needs Node 20.19 or later, on the PATH or named by -Dclasswright.node: " + failure.getMessage();
    if (obstacles.isEmpty()) return need;
    return need + ". The jar's own Node cannot be used: " + String.join("; ", obstacles);
  }

  private static Process start(List<String> words, Streams streams) throws IOException {
    ProcessBuilder builder = new ProcessBuilder(words);
    Map<String, String> environment;
    try {
      environment = builder.environment();
    } catch (SecurityException unreadable) {
      if (streams != Streams.PIPES) throw unreadable;
      // The environment cannot be filtered without the permission to read it, so the child gets none.
      return Runtime.getRuntime().exec(words.toArray(new String[0]), new String[0]);
    }
    for (Iterator<String> names = environment.keySet().iterator(); names.hasNext(); ) {
      if (configuresNode(names.next().toUpperCase(Locale.ROOT))) names.remove();
    }
    if (streams == Streams.PIPES) return builder.start();
    // The commands read the JDK's classes, and this JVM's are the nearest.
    environment.putIfAbsent("JAVA_HOME", System.getProperty("java.home"));
    return (streams == Streams.MERGED ? builder.redirectErrorStream(true) : builder.inheritIO()).start();
  }

  /** The user set such a variable for other programs. It could load code, open a debugger's port or print. */
  private static boolean configuresNode(String variable) {
    if (variable.startsWith("NODE_")) return !HARMLESS_VARIABLES.contains(variable);
    return variable.startsWith("UV_") || variable.startsWith("OPENSSL_");
  }

  /** Runs a command that prints one short line, and returns that line. The exception says why it failed. */
  static String query(String... words) throws IOException, InterruptedException {
    Process process = start(List.of(words), Streams.PIPES);
    try (InputStream output = process.getInputStream(); InputStream errors = process.getErrorStream()) {
      if (!process.waitFor(QUERY_SECONDS, SECONDS)) throw new IOException(words[0] + " does not answer");
      if (process.exitValue() == 0) return firstLineOf(output);
      throw new IOException(words[0] + " ends with status " + process.exitValue() + ": " + firstLineOf(errors));
    } finally {
      process.destroyForcibly();
    }
  }

  /** Reads only what has arrived, since a process that a script left behind could keep the pipe open. */
  private static String firstLineOf(InputStream stream) throws IOException {
    String text = new String(stream.readNBytes(stream.available()), UTF_8).trim();
    return text.indexOf('\n') < 0 ? text : text.substring(0, text.indexOf('\n')).trim();
  }

  /**
   * Finds the .exe file behind a command on Windows. Version managers put a {@code node.cmd} on the PATH, which Windows
   * does not find by the name {@code node}, and whose interpreter would mangle the script. Such a shim is asked which
   * file it runs.
   */
  static String executableFor(String command, String searchPath) throws InterruptedException {
    List<File> candidates = new ArrayList<>();
    boolean isBareName = new File(command).getParent() == null;
    for (String folder : isBareName ? searchPath.replace("\"", "").split(File.pathSeparator) : new String[] { null }) {
      if (isBareName && !new File(folder).isAbsolute()) continue;
      for (String ending : List.of("", ".exe", ".cmd", ".bat")) candidates.add(new File(folder, command + ending));
    }
    for (File candidate : candidates) {
      String name = candidate.getName().toLowerCase(Locale.ROOT);
      try {
        if (!candidate.isFile()) continue;
        if (name.endsWith(".exe")) return candidate.getPath();
        if (!name.endsWith(".cmd") && !name.endsWith(".bat")) continue;
        String executable = query(candidate.getPath(), "-p", "process.execPath");
        if (new File(executable).isFile()) return executable;
      } catch (IOException | SecurityException unusable) {
        // A later candidate may work.
      }
    }
    return command;
  }

  /** Returns a variable of the environment, or the empty string if it is not set or may not be read. */
  static String variable(String name) {
    try {
      return System.getenv(name) == null ? "" : System.getenv(name);
    } catch (SecurityException unreadable) {
      return "";
    }
  }
}
