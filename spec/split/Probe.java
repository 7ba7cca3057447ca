import java.lang.reflect.*;

/** What random programs call. Every effect goes into one hash, so order counts. */
public class Probe {
  static long hash;
  public static final Object[] LOCKS = {new Object(), new Object(), new Object()};

  /** Generated code only passes these around, so it never shows that it may cast to this class. */
  static class Token {
    int value;
  }

  public static class Box {
    public final int value;

    public Box(int a, long b, String c) {
      value = log(a) ^ (int) log(b) ^ log(c).length();
    }
  }

  public static long log(long value) {
    hash = hash * 31 + value;
    return value;
  }

  public static int log(int value) {
    return (int) log((long) value);
  }

  public static float log(float value) {
    log(Float.floatToIntBits(value));
    return value;
  }

  public static double log(double value) {
    log(Double.doubleToLongBits(value));
    return value;
  }

  public static String log(String value) {
    log(value == null ? -1 : value.hashCode());
    return value == null ? "" : value;
  }

  public static String text(int value) {
    return Integer.toString(value);
  }

  public static Token token(int value) {
    Token token = new Token();
    token.value = value;
    return token;
  }

  public static int read(Token token, int added) {
    return token == null ? added : token.value + added;
  }

  public static void logLocks() {
    for (Object lock : LOCKS) log(Thread.holdsLock(lock) ? 1 : 0);
  }

  public static int mayThrow(int value) {
    if ((value & 15) == 3) throw new IllegalStateException();
    if ((value & 15) == 5) throw new ArithmeticException();
    return value;
  }

  public static String run(int a, long b) throws Exception {
    hash = 0;
    Object result = "void";
    try {
      Class<?> type = Class.forName("T");
      Object instance = null;
      for (Constructor<?> each : type.getConstructors()) {
        instance = each.getParameterCount() == 0 ? each.newInstance() : each.newInstance(a, b, "p");
      }
      for (Method each : type.getMethods()) {
        if (each.getName().equals("run")) result = each.invoke(instance, a, b, "p");
      }
    } catch (InvocationTargetException | ExceptionInInitializerError error) {
      result = error.getCause().getClass().getSimpleName();
      if (!(error.getCause() instanceof RuntimeException)) throw error;
    }
    logLocks();
    return hash + " " + (result == null ? "void" : result);
  }
}
