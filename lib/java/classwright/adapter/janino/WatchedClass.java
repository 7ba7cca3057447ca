package classwright.adapter.janino;

import static classwright.adapter.Internals.call;

import classwright.ClasswrightException;
import classwright.client.SplitRequest;
import java.util.ArrayList;
import java.util.List;

/** A class that Janino is compiling, and its rescue. */
final class WatchedClass {

  final Compilation unit;
  final Object classFile;
  final RecycledPool pool;

  private final List<WatchedMethod> methods = new ArrayList<>();
  private WatchedMethod openMethod;
  /** The first exception that Janino would have thrown without the agent, or null. */
  private RuntimeException refusal;
  /** Null until the class first needs help. */
  private Boolean mayRescue;

  WatchedClass(Compilation unit, Object classFile) {
    this.unit = unit;
    this.classFile = classFile;
    pool = new RecycledPool(this);
  }

  /** Janino declares a method just before it compiles the code, so this is the last one of the class file. */
  WatchedMethod openMethod(Object context) {
    int index = unit.janino.methods.of(classFile).size() - 1;
    // If a constructor captures a new variable, Janino discards all the constructors and compiles them again.
    while (!methods.isEmpty() && methods.get(methods.size() - 1).index >= index) methods.remove(methods.size() - 1);
    // The previous method is complete. If it is a bridge, it is copied only now, since it has no jumps to resolve.
    if (!methods.isEmpty()) methods.get(methods.size() - 1).release();
    openMethod = new WatchedMethod(this, context, index);
    methods.add(openMethod);
    return openMethod;
  }

  void closeMethod() {
    openMethod = null;
  }

  /** Returns the method whose code Janino is writing, or null between two methods. */
  WatchedMethod currentMethod() {
    return openMethod;
  }

  /** Starts the child and the proof of the copy in the background. */
  void prepareRescue() {
    JaninoCopy janino = unit.janino;
    unit.rescuer.prepare(janino.unitCompiler, () -> Proof.holdsFor(janino));
  }

  /** Tests, without waiting, whether the copy is known to have passed its proof. */
  boolean isProved() {
    return unit.rescuer.hasProved(unit.janino.unitCompiler);
  }

  /** Tests whether the adapter may step in. The first class of a copy to ask has the copy proved. */
  boolean mayRescue() {
    if (mayRescue != null) return mayRescue;
    try {
      mayRescue = unit.rescuer.trusts(unit.janino.unitCompiler, () -> Proof.holdsFor(unit.janino));
    } catch (ClasswrightException failure) {
      unit.rescuer.reportFailure(name(), failure);
      mayRescue = false;
    }
    return mayRescue;
  }

  /** Runs a step in which Janino meets one of its limits, and keeps the exception in case the rescue fails. */
  void keepRefusalOf(Runnable step) {
    if (refusal != null) return;
    try {
      if (unit.isProof) throw new IllegalStateException("the rescue failed");
      step.run();
    } catch (RuntimeException thrown) {
      refusal = thrown;
      return;
    }
    throw giveUp(new ClasswrightException("Janino's limits are not the known ones", null));
  }

  /** Reports a failure, and returns the exception that Janino would have thrown. */
  RuntimeException giveUp(ClasswrightException failure) {
    unit.rescuer.reportFailure(name(), failure);
    return refusal == null ? failure : refusal;
  }

  /** Returns the ClassFile objects that Janino is to pass on: its own, or the split class and its companions. */
  List<Object> finish() {
    boolean needsHelp = refusal != null;
    for (WatchedMethod method : methods) needsHelp |= method.isLong();
    if (!needsHelp || !mayRescue()) return List.of(classFile);
    try {
      // An ErrorHandler lets Janino go on after a mistake in the source, but the methods then get no code.
      if (unit.janino.errorCount.of(unit.compiler) == 0) return split();
    } catch (ClasswrightException failure) {
      unit.rescuer.reportFailure(name(), failure);
    } catch (Exception | LinkageError thrown) {
      // This includes the checked exceptions of Janino's class reader.
      unit.rescuer.reportFailure(name(), new ClasswrightException(thrown.toString(), thrown));
    }
    if (refusal != null) throw refusal;
    return List.of(classFile);
  }

  private List<Object> split() {
    // Janino's default class version has no nests, and Janino itself gives private members package access.
    SplitRequest request = unit.rescuer.newRequest(unit.types.finder()).withCompanions(true).withPackageAccess();
    pool.addEarlierPoolsTo(request);
    List<WatchedMethod> sent = new ArrayList<>();
    for (WatchedMethod method : methods) if (method.isLong() || method.isBeyondJanino()) sent.add(method);
    for (WatchedMethod method : sent) request.addCode(method.index, method.encode());
    return SplitClassFiles.of(unit.janino, unit.rescuer.split(name(), request, bytesWithoutCodeOf(sent)));
  }

  /** Writes the class without the code of these methods. It is put back, since Janino uses it if the split fails. */
  private byte[] bytesWithoutCodeOf(List<WatchedMethod> sent) {
    List<Object> removed = new ArrayList<>();
    try {
      for (WatchedMethod method : sent) removed.add(method.attributes().remove(method.codeAttributeIndex));
      return call(classFile, "toByteArray");
    } finally {
      for (int index = 0; index < removed.size(); index++) {
        sent.get(index).attributes().add(sent.get(index).codeAttributeIndex, removed.get(index));
      }
    }
  }

  private String name() {
    return call(classFile, "getThisClassName");
  }
}
