package classwright.adapter.javac;

import classwright.client.ClassOutline.Member;

/** The methods of javac that have a hook. */
enum Site {
  /** Generates and writes one class. */
  GEN_CODE("main/JavaCompiler", "genCode"),
  /** Opens the file of a class and has it filled. */
  WRITE_CLASS("jvm/ClassWriter", "writeClass"),
  /** Fills the file. */
  WRITE_CLASS_FILE("jvm/ClassWriter", "writeClassFile"),
  /** Gathers the classes for the NestMembers attribute, from one class and those inside it. */
  LIST_NESTED("jvm/ClassWriter", "listNested"),
  /** Generates one method. Its third argument asks for jumps of 32 bits. */
  GEN_METHOD("jvm/Gen", "genMethod"),

  // Where javac refuses what is too large.
  CHECK_LIMITS("jvm/Code", "checkLimits"),
  REGISTER_CATCH("jvm/Gen", "registerCatch"),
  CHECK_STRING("jvm/Gen", "checkStringConstant"),
  POOL_SIZE("jvm/PoolWriter", "size"),
  /** Finds the handlers of annotated catch parameters, and fails an assertion if one is missing. */
  FIND_ANNOTATED_HANDLERS("jvm/Code", "fillExceptionParameterPositions"),

  // Where javac notes what the request needs.
  /** Enters a class in the pool. A caught class comes by here just before its handler is registered. */
  MAKE_REF("jvm/Gen", "makeRef"),
  MARK_LINE("jvm/Code", "markStatBegin"),
  DEFINE_VARIABLE("jvm/Code", "setDefined", "(I)"),
  UNDEFINE_VARIABLE("jvm/Code", "setUndefined", "(I)"),
  END_SCOPE("jvm/Code", "endScope", "(I)"),
  EMIT_FRAME("jvm/Code", "emitStackMapFrame"),
  PUT_CONSTANT("jvm/PoolWriter$WriteablePoolHelper", "writeIfNeeded");

  private static final String PACKAGE = "com/sun/tools/javac/";
  static final Site[] ALL = values();

  private final String className;
  private final String name;
  private final String descriptorStart;

  Site(String className, String name) {
    this(className, name, "(");
  }

  Site(String className, String name, String descriptorStart) {
    this.className = PACKAGE + className;
    this.name = name;
    this.descriptorStart = descriptorStart;
  }

  boolean isIn(String internalName) {
    return className.equals(internalName);
  }

  boolean is(Member method) {
    return method.name.equals(name) && method.descriptor.startsWith(descriptorStart);
  }
}
