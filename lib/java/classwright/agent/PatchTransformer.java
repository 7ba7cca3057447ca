package classwright.agent;

import classwright.adapter.Messages;
import classwright.client.ClassOutline;
import java.lang.instrument.Instrumentation;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;

/** Applies the patches of one module as classes load. */
final class PatchTransformer extends LoadTransformer {

  private static final List<Patches> ALL_PATCHES = new CopyOnWriteArrayList<>();

  private final Patches patches;
  private final AddedClasses added;
  private final ByClass<byte[]> patchedFiles = new ByClass<>();

  private PatchTransformer(Patches patches, AddedClasses added) {
    this.patches = patches;
    this.added = added;
  }

  /** This transformer cannot retransform, so the JVM uses its first result again when another agent does. */
  static void install(Instrumentation instrumentation, String module) {
    Patches patches = new Patches(module, instrumentation);
    ALL_PATCHES.add(patches);
    AddedClasses added = new AddedClasses(instrumentation, patches);
    instrumentation.addTransformer(new PatchTransformer(patches, added), false);
  }

  /** To be called after a transformer has done something that may have loaded classes, which no transformer sees. */
  static void checkForLostTargets() {
    for (Patches each : ALL_PATCHES) each.checkForLostTargets();
  }

  @Override
  boolean mayChange(String name) {
    return patches.mayTarget(name) || isJacocoAgent(name);
  }

  @Override
  byte[] change(Loading loading) {
    if (isJacocoAgent(loading.name)) {
      Messages.print("JaCoCo will report no coverage for patched classes, unless its agent comes before this one");
      return loading.bytes;
    }
    List<byte[]> classes = patch(loading);
    byte[] result = loading.isRedefinition ? redefine(loading, classes.get(0)) : load(loading, classes);
    if (loading.finder.wasAsked() || classes.size() > 1) checkForLostTargets();
    return result;
  }

  /** JaCoCo knows a class by the checksum of the file that it is shown. Its package's name differs in each release. */
  private static boolean isJacocoAgent(String name) {
    return name.startsWith("org/jacoco/agent/rt/") && name.endsWith("/PreMain");
  }

  /** Returns the class, and then those that the patches add. */
  private List<byte[]> patch(Loading loading) {
    try {
      List<byte[]> classes = despiteInterrupts(() -> patches.apply(loading.bytes, loading.finder));
      if (!classes.isEmpty()) return classes;
    } catch (RuntimeException | LinkageError | VirtualMachineError failure) {
      patches.fail(loading.name, failure);
    }
    return List.of(loading.bytes);
  }

  private byte[] load(Loading loading, List<byte[]> classes) {
    try {
      if (classes.size() > 1) added.define(classes.subList(1, classes.size()), loading.loader, loading.domain);
    } catch (RuntimeException | LinkageError failure) {
      Messages.stop("the classes that a patch adds to " + loading.binaryName() + " cannot be defined: " + failure);
    }
    if (classes.get(0) != loading.bytes) patchedFiles.put(loading, classes.get(0));
    return classes.get(0);
  }

  private byte[] redefine(Loading loading, byte[] patched) {
    byte[] loaded = patchedFiles.get(loading);
    // Bytes that another agent kept are patched already, and may have the members of later transformers too.
    if (
      patched == loading.bytes && (loaded == null || membersOf(patched).containsAll(membersOf(loaded)))
    ) return patched;
    return withLoadedMembers(loading, patched, loaded == null ? loading.bytes : loaded);
  }

  private static Set<String> membersOf(byte[] classFile) {
    return new ClassOutline(classFile).members();
  }
}
