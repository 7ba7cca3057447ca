package classwright.adapter;

import classwright.ClasswrightException;
import classwright.SplitResult;
import classwright.client.Answer;
import classwright.client.ClassFinder;
import classwright.client.SplitRequest;
import java.util.Map;
import java.util.concurrent.Callable;

/** Has the classes that one adapter hands over split, as the agent's options say, and reports on each. */
public final class Rescuer {

  /** The value of {@link #methodLimit} during a proof, so that a small input takes the path of a large one. */
  public static final int PROOF_LIMIT = 100;

  private static final SharedSplits SPLITS = new SharedSplits();

  private final String writerName;
  private final int defaultLimit;
  private final AgentOptions options;
  private final Verdicts verdicts;

  /**
   * @param writerName what the user knows the writer as, such as {@code Janino}
   * @param defaultLimit the value of the option {@code methodLimit} for this writer, unless the user sets it
   */
  public Rescuer(String writerName, int defaultLimit, AgentOptions options) {
    this.writerName = writerName;
    this.defaultLimit = defaultLimit;
    this.options = options;
    verdicts = new Verdicts(writerName);
  }

  /** Returns the length above which the adapter is to take a method over. */
  public int methodLimit() {
    if (isProving()) return PROOF_LIMIT;
    return options.methodLimit == null ? defaultLimit : options.methodLimit;
  }

  /** Tests whether the current thread is inside a proof of this adapter, of which the user must see nothing. */
  public boolean isProving() {
    return verdicts.running() != null;
  }

  /**
   * Tests whether a copy of the writer may be rescued from. The first call runs the proof, and a copy that fails it is
   * reported in one line. Inside the proof, every copy is trusted and the limit is {@link #PROOF_LIMIT}.
   *
   * @param copy a class that identifies the copy
   * @param proof puts a small input through the copy, runs the result, and tells whether it is the known one. It also
   *     fails if it throws, or if nothing was split.
   * @throws ClasswrightException if the proof's split failed. The child may be at fault, so the next call tries again.
   */
  public boolean trusts(Class<?> copy, Callable<Boolean> proof) {
    return isProving() || verdicts.trusts(copy, proof);
  }

  /** Tests whether a copy has passed its proof already. It never runs one, and never waits. */
  public boolean hasProved(Class<?> copy) {
    return verdicts.hasPassed(copy);
  }

  /**
   * Says that a rescue from a copy is likely. The child is started, and the proof may be run on a thread of its own,
   * so the writer must be safe to use from two threads. This method returns at once, never fails, and prints nothing.
   */
  public void prepare(Class<?> copy, Callable<Boolean> proof) {
    if (!isProving()) verdicts.prepare(copy, proof);
  }

  /** Starts a request with the user's options. Its target is never above {@link #methodLimit}, unless the user's is. */
  public SplitRequest newRequest(ClassFinder finder) {
    Integer splitLength = isProving() ? null : options.splitLength;
    return new SplitRequest(finder, splitLength, methodLimit()).withDropFinal(options.dropFinal);
  }

  /**
   * Sends a request to which the adapter has added its code, and reports the split as the options say.
   *
   * @param className the class's binary name
   * @throws ClasswrightException if the class cannot be split. The adapter then calls {@link #reportFailure}, and gives
   *     the writer's caller what it would have got without the agent.
   */
  public SplitResult split(String className, SplitRequest request, byte[] classFile) {
    String lines = request.linesFor(classFile);
    Verdicts.Proof proof = verdicts.running();
    if (proof == null) return SPLITS.get(lines, request.finder, () -> send(className, request, lines)).result();
    try {
      SplitResult result = request.send(lines).result();
      proof.hasSplit = true;
      return result;
    } catch (ClasswrightException failure) {
      proof.failure = failure;
      throw failure;
    }
  }

  /** Prints the one line that says why a class was not split. */
  public void reportFailure(String className, ClasswrightException failure) {
    if (!isProving()) Messages.print(className + " cannot be split: " + failure.getMessage());
  }

  private Answer send(String className, SplitRequest request, String lines) {
    long start = System.nanoTime();
    Answer answer = null;
    try {
      answer = request.send(lines);
    } finally {
      if (options.dump != null) Dump.save(options.dump, className, lines, request.finder, answer);
    }
    long nanoseconds = System.nanoTime() - start;
    for (Map<?, ?> split : answer.objects("splits")) {
      SplitMethod method = new SplitMethod(writerName, split, nanoseconds);
      if (options.verbose) Messages.print(method.toString());
      method.recordEvent();
    }
    if (options.verbose) for (Object warning : answer.result().warnings()) Messages.print("warning: " + warning);
    return answer;
  }
}
