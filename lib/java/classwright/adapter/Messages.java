package classwright.adapter;

import java.io.PrintStream;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** What the agent prints on standard error. */
public final class Messages {

  private static final PrintStream ERRORS = System.err;
  private static final Set<String> LEFT_ALONE = ConcurrentHashMap.newKeySet();

  private Messages() {}

  /** Prints one line. Names from users' classes may hold anything, so control characters are replaced. */
  public static void print(String message) {
    ERRORS.println("classwright: " + message.replaceAll("\\s*\\R\\s*", " ").replaceAll("\\p{Cc}", "?"));
  }

  /** Says, once for each package, that the agent will not touch the copy of a writer that this class belongs to. */
  public static void leaveAlone(String className, String reason) {
    String name = className.replace('/', '.');
    if (!LEFT_ALONE.add(name.substring(0, name.lastIndexOf('.') + 1))) return;
    print(name + " is left alone, so its methods will not be split: " + reason);
  }

  /** Ends the JVM. No shutdown hook runs, since one could wait for a class loader's lock that this thread holds. */
  public static void stop(String message) {
    ERRORS.println("classwright: " + message);
    ERRORS.flush();
    Runtime.getRuntime().halt(1);
  }
}
