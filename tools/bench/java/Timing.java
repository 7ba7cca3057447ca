import java.util.Arrays;
import java.util.concurrent.Callable;

/** Times `run(int)` of a class on the class path. The other programs here use its `report`. */
public class Timing {
  /** Prints the median nanoseconds of some rounds, after as many to warm up, and the result. */
  static void report(int rounds, Callable<Object> work) throws Exception {
    long[] times = new long[2 * rounds];
    Object result = null;
    for (int round = 0; round < times.length; round++) {
      long start = System.nanoTime();
      result = work.call();
      times[round] = System.nanoTime() - start;
    }
    Arrays.sort(times, rounds, times.length);
    System.out.println(times[rounds + rounds / 2] + " " + result);
  }

  public static void main(String[] arguments) throws Exception {
    java.lang.reflect.Method run = Class.forName(arguments[0]).getMethod("run", int.class);
    report(15, () -> run.invoke(null, Integer.valueOf(arguments[1])));
  }
}
