package classwright.adapter.asm;

import classwright.client.ClassOutline;
import classwright.client.ClassOutline.Member;
import java.lang.reflect.Modifier;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/**
 * Recognises the ClassWriter and the MethodWriter of a copy of ASM by their class files. Shading puts a prefix before
 * their names, such as {@code clojure/asm/} or {@code net/sf/cglib/asm/$}, and keeps the names of their public methods.
 */
final class AsmClasses {

  static final String CLASS_WRITER = "ClassWriter";
  static final String METHOD_WRITER = "MethodWriter";

  /** The methods of a MethodWriter that have no effect on what its code does. */
  private static final Set<String> HARMLESS = Set.of(
    "visitParameter",
    "visitAnnotationDefault",
    "visitAnnotation",
    "visitTypeAnnotation",
    "visitAnnotableParameterCount",
    "visitParameterAnnotation",
    "visitCode",
    "visitInsnAnnotation",
    "visitTryCatchAnnotation",
    "visitLocalVariableAnnotation"
  );

  private AsmClasses() {}

  /** Returns null if the name is that of neither writer. */
  static String prefixOf(String name) {
    if (name.endsWith(CLASS_WRITER)) return name.substring(0, name.length() - CLASS_WRITER.length());
    return name.endsWith(METHOD_WRITER) ? name.substring(0, name.length() - METHOD_WRITER.length()) : null;
  }

  /** Returns null for a class that only has the name of a ClassWriter, such as javac's or a subclass of ASM's. */
  static Member toByteArrayIn(ClassOutline outline) {
    String prefix = prefixOf(outline.name);
    Member toByteArray = null;
    for (Member method : outline.methods) {
      if (method.name.equals("toByteArray") && method.descriptor.equals("()[B") && method.code != 0) {
        toByteArray = method;
      }
    }
    if (toByteArray == null || visitMethodIn(outline) == null) return null;
    // ClassVisitor was an interface before ASM 4, and ASM 5 brought type annotations.
    boolean isOld = "java/lang/Object".equals(outline.superClass);
    if (!isOld && !(prefix + "ClassVisitor").equals(outline.superClass)) return null;
    if (isOld || !outline.hasText("visitTypeAnnotation")) throw new IllegalArgumentException("it is older than ASM 5");
    if (!outline.hasText(prefix + METHOD_WRITER)) throw new IllegalArgumentException(
      "its MethodWriter has another name"
    );
    return toByteArray;
  }

  /** Returns null if the class has no such method. */
  static Member visitMethodIn(ClassOutline classWriter) {
    String result = ")L" + prefixOf(classWriter.name) + "MethodVisitor;";
    for (Member method : classWriter.methods) {
      if (method.name.equals("visitMethod") && method.descriptor.endsWith(result)) return method;
    }
    return null;
  }

  /** A call that went unrecorded would make a wrong class, so every way to add code must be a known one. */
  static Map<Member, Visit> visitsIn(ClassOutline outline) {
    String prefix = prefixOf(outline.name);
    // ASM 4 has other methods, and is reported with its ClassWriter.
    if (!(prefix + "MethodVisitor").equals(outline.superClass) || !outline.hasText("visitParameter")) return Map.of();
    Map<String, Visit> known = new HashMap<>();
    for (Visit visit : Visit.values()) known.put(visit.methodName + visit.descriptorIn(prefix), visit);
    Map<Member, Visit> visits = new HashMap<>();
    for (Member method : outline.methods) {
      if (!Modifier.isPublic(method.modifiers) || !method.name.startsWith("visit") || HARMLESS.contains(method.name)) {
        continue;
      }
      Visit visit = known.get(method.name + method.descriptor);
      if (visit == null) throw new IllegalArgumentException("ASM 5 to 9 have no " + method.name + method.descriptor);
      visits.put(method, visit);
    }
    return visits;
  }
}
