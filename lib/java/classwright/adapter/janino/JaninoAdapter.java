package classwright.adapter.janino;

import static classwright.adapter.Hook.PROCEED;

import classwright.adapter.Adapter;
import classwright.adapter.AgentOptions;
import classwright.adapter.Hook;
import classwright.adapter.HookedMethod;
import classwright.adapter.Rescuer;
import classwright.client.ClassOutline;
import classwright.client.ClassOutline.Member;
import classwright.client.SplitRequest;
import java.io.OutputStream;
import java.util.HashMap;
import java.util.Map;

/** Chooses the methods of Janino that get a hook. Classes are known by their simple names, so shading does no harm. */
public final class JaninoAdapter implements Adapter {

  /**
   * The methods that have a hook, with a pattern for the descriptors that the hook can deal with. Not every version has
   * them all. If a copy lacks one that it needs, it fails the proof.
   */
  private enum Site {
    COMPILE_UNIT("UnitCompiler", "compileUnit", ".*"),
    RESOLVE_TYPE("UnitCompiler", "resolve", ".*TypeDeclaration;.L[^;]*;"),
    DECLARE_LOCALS("UnitCompiler", "buildLocalVariableMap", ".*LocalVariableDeclarationStatement;Ljava/util/Map;.L.*"),
    SWITCH_METHOD("UnitCompiler", "replaceCodeContext", ".L[^;]*/CodeContext;.*"),
    STORE_LOCAL("UnitCompiler", "updateLocalVariableInCurrentStackMap", ".SL[^;]*;.V"),
    LOAD_LOCAL("UnitCompiler", "getLocalVariableTypeInfo", ".S.L[^;]*;"),
    FINISH_CLASS("UnitCompiler", "addClassFile", ".L[^;]*/ClassFile;.V"),
    MAKE_SPACE("CodeContext", "makeSpace", ".II?.I"),
    REMOVE_CODE("CodeContext", "removeCode", ".(L[^;]*Offset;){2}.V"),
    RESOLVE_JUMPS("CodeContext", "fixUpAndRelocate", "..V"),
    ANALYZE_FLOW("CodeContext", "flowAnalysis", ".Ljava/lang/String;.V"),
    WRITE_CODE("CodeContext", "newCodeAttribute", ".*CodeAttribute;"),
    ADD_CONSTANT("util/ClassFile", "addToConstantPool", ".L[^;]*;.S"),
    STORE_CLASS("util/ClassFile", "store", ".Ljava/io/OutputStream;.V");

    private final String classEnding;
    private final String name;
    private final String descriptors;

    Site(String className, String name, String descriptors) {
      classEnding = "/" + className;
      this.name = name;
      this.descriptors = descriptors;
    }

    boolean matches(ClassOutline type, Member method) {
      return method.name.equals(name) && type.name.endsWith(classEnding) && method.descriptor.matches(descriptors);
    }
  }

  private final Rescuer rescuer;
  private final ThreadLocal<Compilation> running = new ThreadLocal<>();

  /** What Janino compiles is meant to run hot, so the default limit is the JIT's. */
  public JaninoAdapter(AgentOptions options) {
    rescuer = new Rescuer("Janino", SplitRequest.JIT_LIMIT, options);
  }

  @Override
  public Map<Member, Hook> hooksFor(ClassOutline type) {
    Map<Member, Hook> hooks = new HashMap<>();
    // All three hooked classes mention this method of ClassFile. An unrelated class of the same name is unlikely to.
    if (!type.hasText("addConstantClassInfo")) return hooks;
    for (Member method : type.methods) {
      for (Site site : Site.values()) {
        if (site.matches(type, method)) hooks.put(method, hookAt(site));
      }
    }
    return hooks;
  }

  private Hook hookAt(Site site) {
    return (method, target, arguments) -> {
      Compilation compilation = running.get();
      if (site == Site.COMPILE_UNIT) return compile(compilation, method, target, arguments);
      if (site == Site.STORE_CLASS) return SplitClassFiles.store(target, (OutputStream) arguments[0]) ? null : PROCEED;
      return compilation == null ? PROCEED : dispatch(site, compilation, method, target, arguments);
    };
  }

  /**
   * Runs the compiler with a {@link Compilation} that follows it. One compilation may start inside another, through
   * a class loader or as the proof of the copy, so the outer one is restored afterwards.
   */
  private Object compile(Compilation outer, HookedMethod method, Object compiler, Object[] arguments) {
    boolean isOverload = outer != null && outer.compiler == compiler;
    if (isOverload) return PROCEED;
    JaninoCopy janino = JaninoCopy.of(method.declaringClassOf(compiler));
    running.set(janino == null ? null : new Compilation(janino, rescuer, compiler));
    try {
      return method.callOriginal(compiler, arguments);
    } finally {
      running.set(outer);
    }
  }

  private static Object dispatch(Site site, Compilation unit, HookedMethod hooked, Object target, Object[] arguments) {
    switch (site) {
      case RESOLVE_TYPE:
        if (target == unit.compiler) unit.types.addDeclaration(arguments[0]);
        return PROCEED;
      case SWITCH_METHOD:
        unit.switchTo(arguments[0]);
        return PROCEED;
      case ADD_CONSTANT:
        return unit.classOf(target).pool.add(arguments[0], hooked);
      case FINISH_CLASS:
        for (Object classFile : unit.finish(arguments[0])) hooked.callOriginal(target, classFile);
        return null;
      default:
        WatchedMethod method = target == unit.compiler ? unit.openMethod() : unit.methodOf(target);
        return method == null ? PROCEED : dispatch(site, method, hooked, arguments);
    }
  }

  private static Object dispatch(Site site, WatchedMethod method, HookedMethod hooked, Object[] arguments) {
    switch (site) {
      case DECLARE_LOCALS:
        return Scope.afterDeclaration(method.owner, hooked, arguments);
      case STORE_LOCAL:
        return method.storeLocal((Short) arguments[0], arguments[1]);
      case LOAD_LOCAL:
        return method.loadLocal((Short) arguments[0]);
      case MAKE_SPACE:
        method.makeSpace(hooked, arguments);
        return PROCEED;
      case REMOVE_CODE:
        return method.removeCode(arguments[0], arguments[1]);
      default:
        if (site == Site.RESOLVE_JUMPS) method.copyCode();
        // Janino's last steps are slow or wrong for code that is beyond its limits, and their result would not be used.
        return method.isBeyondJanino() ? null : PROCEED;
    }
  }
}
