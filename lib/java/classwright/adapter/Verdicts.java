package classwright.adapter;

import static java.util.concurrent.TimeUnit.SECONDS;

import classwright.ClasswrightException;
import classwright.client.Client;
import classwright.client.Privileged;
import java.util.Collections;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;

/** Runs the proofs of one adapter, and remembers which copies of its writer have passed. */
final class Verdicts {

  /** A thread waits so long for a proof that was started ahead of need. Then it runs the proof itself. */
  private static final int MOST_SECONDS_TO_WAIT = 5;

  /** A proof that is running. */
  static final class Proof {

    boolean hasSplit;
    ClasswrightException failure;
  }

  private final String writerName;
  private final Map<Class<?>, Boolean> verdicts = Collections.synchronizedMap(new WeakHashMap<>());
  /** For each copy whose proof was started ahead of need, a latch that opens when that proof ends. */
  private final Map<Class<?>, CountDownLatch> earlyProofs = Collections.synchronizedMap(new WeakHashMap<>());
  private final ThreadLocal<Proof> running = new ThreadLocal<>();

  Verdicts(String writerName) {
    this.writerName = writerName;
  }

  /** Returns the proof that the current thread is running, or null. */
  Proof running() {
    return running.get();
  }

  boolean hasPassed(Class<?> copy) {
    return Boolean.TRUE.equals(verdicts.get(copy));
  }

  /** See {@link Rescuer#trusts}. No lock is held, since a proof loads classes, so threads that race each run it. */
  boolean trusts(Class<?> copy, Callable<Boolean> check) {
    if (!verdicts.containsKey(copy)) await(earlyProofs.get(copy));
    if (!verdicts.containsKey(copy)) {
      String problem = problemWith(check);
      verdicts.put(copy, problem == null);
      if (problem != null) {
        Messages.leaveAlone(
          copy.getName(),
          "this copy of " + writerName + " failed a trial on a known input: " + problem
        );
      }
    }
    return verdicts.get(copy);
  }

  /** See {@link Rescuer#prepare}. */
  void prepare(Class<?> copy, Callable<Boolean> check) {
    if (hasPassed(copy)) Client.SHARED.warmUp();
    if (verdicts.containsKey(copy)) return;
    CountDownLatch done = new CountDownLatch(1);
    try {
      Privileged.run(() -> {
        if (!loadsInParallel(copy.getClassLoader())) Client.SHARED.warmUp();
        else if (earlyProofs.putIfAbsent(copy, done) == null) startThread(() -> proveQuietly(copy, check, done));
      });
    } catch (SecurityException | OutOfMemoryError noThread) {
      done.countDown();
    }
  }

  /**
   * Tests whether two threads can safely load classes through a loader at once. One that the program wrote may run the
   * writer while it holds its lock, and a proof on another thread would then deadlock with it.
   */
  private static boolean loadsInParallel(ClassLoader loader) {
    if (loader == null) return true;
    boolean isOfTheJdk = loader.getClass().getModule() == Object.class.getModule();
    return isOfTheJdk && loader.isRegisteredAsParallelCapable() && loadsInParallel(loader.getParent());
  }

  private static void startThread(Runnable work) {
    // It is not one of the client's threads, since the user's patches must reach the writer's classes that it loads.
    Thread thread = new Thread(null, work, "classwright proof", 0, false);
    thread.setDaemon(true);
    thread.start();
  }

  private void proveQuietly(Class<?> copy, Callable<Boolean> check, CountDownLatch done) {
    try {
      if (problemWith(check) == null) verdicts.putIfAbsent(copy, true);
    } catch (RuntimeException | Error failure) {
      // The program may never need the rescue, so any failure is left for `trusts` to meet again and report.
    } finally {
      done.countDown();
    }
  }

  /** Runs a proof, and returns why it failed, or null if it passed. */
  private String problemWith(Callable<Boolean> check) {
    // The child starts while the writer works on the known input.
    Client.SHARED.warmUp();
    Proof proof = new Proof();
    String problem;
    running.set(proof);
    try {
      if (check.call() && proof.hasSplit) return null;
      problem = proof.hasSplit ? "it gave a wrong result" : "its code was not found";
    } catch (Exception | LinkageError | AssertionError thrown) {
      problem = String.valueOf(thrown.getCause() == null ? thrown : thrown.getCause());
    } finally {
      running.remove();
    }
    if (proof.failure != null) throw proof.failure;
    return problem;
  }

  private static void await(CountDownLatch done) {
    try {
      if (done != null) done.await(MOST_SECONDS_TO_WAIT, SECONDS);
    } catch (InterruptedException interrupt) {
      Thread.currentThread().interrupt();
      throw new ClasswrightException("interrupted while waiting for classwright serve", interrupt);
    }
  }
}
