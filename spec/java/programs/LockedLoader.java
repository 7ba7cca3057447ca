import java.io.File;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/**
 * Compiles files with a Janino whose loader is not parallel capable, while it holds that loader's lock. Then it says
 * whether a thread waits for the lock. Arguments: the loader's class path, the files.
 */
public class LockedLoader extends URLClassLoader {

  private LockedLoader(String path) throws Exception {
    super(new URL[0], getPlatformClassLoader());
    for (String entry : path.split(File.pathSeparator)) addURL(new File(entry).toURI().toURL());
  }

  public static void main(String[] arguments) throws Exception {
    ClassLoader loader = new LockedLoader(arguments[0]);
    synchronized (loader) {
      Class<?> type = loader.loadClass("org.codehaus.janino.SimpleCompiler");
      Thread.currentThread().setContextClassLoader(loader);
      for (String file : Arrays.copyOfRange(arguments, 1, arguments.length)) {
        type
          .getMethod("cook", String.class)
          .invoke(type.getConstructor().newInstance(), Files.readString(Path.of(file)));
      }
      boolean isWanted = Arrays.stream(ManagementFactory.getThreadMXBean().dumpAllThreads(false, false))
        .map(ThreadInfo::getLockName)
        .anyMatch(lock -> lock != null && lock.startsWith("LockedLoader"));
      System.out.println(isWanted ? "a thread waits" : "no thread waits");
    }
  }
}
