package classwright.derby;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedReader;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;

/**
 * The one `classwright serve` of this JVM. Connections take turns, a class each. If the child dies, the statement
 * that meets this fails and the next starts another. The child ends when its input does, however this JVM goes.
 */
final class Server {
  static final Server INSTANCE = new Server();

  static final class LimitExceeded extends IOException {
    private static final long serialVersionUID = 1;

    LimitExceeded(String message) {
      super(message);
    }
  }

  // In an answer, these cannot stand inside a string, where a quote is escaped.
  private static final String BYTES_KEY = "\"base64\":\"";
  private static final String ERROR_KEY = "\"error\":\"";
  private static final String NO_VIOLATIONS = "\"violations\":[]";

  private volatile Process child;
  private BufferedReader answers;
  private int classesBuilt;

  private Server() {
    Runtime.getRuntime().addShutdownHook(new Thread(this::stop));
  }

  synchronized int classesBuilt() {
    return classesBuilt;
  }

  /** The class files for a class's log, the main class first. */
  synchronized List<byte[]> build(String log) throws IOException {
    byte[] request = log.getBytes(ISO_8859_1);
    String recording = System.getProperty("classwright.record");
    if (recording != null) {
      try (OutputStream file = new FileOutputStream(recording, true)) {
        file.write(request);
      }
    }
    String answer = exchange(request);
    List<byte[]> classes = new ArrayList<>();
    for (int at = answer.indexOf(BYTES_KEY); at >= 0; at = answer.indexOf(BYTES_KEY, at)) {
      int start = at + BYTES_KEY.length();
      at = answer.indexOf('"', start);
      classes.add(Base64.getDecoder().decode(answer.substring(start, at)));
    }
    if (classes.isEmpty()) throw errorIn(answer);
    classesBuilt += classes.size();
    return classes;
  }

  private String exchange(byte[] request) throws IOException {
    boolean isAnswered = false;
    try {
      if (child == null) start();
      child.getOutputStream().write(request);
      child.getOutputStream().flush();
      String answer = answers.readLine();
      isAnswered = answer != null && answer.startsWith("{") && answer.endsWith("}");
      if (!isAnswered) throw new IOException("it ended without an answer");
      return answer;
    } catch (IOException failure) {
      throw new IOException("classwright serve failed: " + failure.getMessage());
    } finally {
      // After half an exchange, the next answer would belong to the wrong class.
      if (!isAnswered) stop();
    }
  }

  private void start() throws IOException {
    List<String> command = new ArrayList<>();
    command.add(System.getProperty("classwright.node", "node"));
    command.add(System.getProperty("classwright.main", "node_modules/classwright/dist/cli/main.js"));
    command.add("serve");
    String splitLength = System.getProperty("classwright.splitLength");
    if (splitLength != null) command.add("--split-length=" + splitLength);
    child = new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT).start();
    answers = new BufferedReader(new InputStreamReader(child.getInputStream(), ISO_8859_1), 1 << 16);
  }

  private void stop() {
    Process stopped = child;
    child = null;
    if (stopped != null) stopped.destroyForcibly().onExit().join();
  }

  private static IOException errorIn(String answer) {
    StringBuilder message = new StringBuilder();
    for (int at = answer.indexOf(ERROR_KEY) + ERROR_KEY.length(); answer.charAt(at) != '"'; at++) {
      boolean isEscaped = answer.charAt(at) == '\\';
      char unit = answer.charAt(isEscaped ? ++at : at);
      if (isEscaped && unit == 'n') {
        unit = '\n';
      } else if (isEscaped && unit == 'u') {
        unit = (char) Integer.parseInt(answer.substring(at + 1, at + 5), 16);
        at += 4;
      }
      message.append(unit);
    }
    return answer.contains(NO_VIOLATIONS) ? new IOException(message.toString()) : new LimitExceeded(message.toString());
  }
}
