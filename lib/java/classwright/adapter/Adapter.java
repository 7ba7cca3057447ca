package classwright.adapter;

import classwright.client.ClassOutline;
import classwright.client.ClassOutline.Member;
import java.util.Map;

/** Takes methods that are too long from one kind of class writer, such as ASM's or javac's. */
public interface Adapter {
  /**
   * Tests whether a class may get a hook, given that its name resembles the writer's. This spares the agent reading the
   * many other classes of a large compiler.
   */
  default boolean mayHook(String internalName) {
    return true;
  }

  /**
   * Chooses the methods of a class that get a hook. Constructors cannot have one.
   *
   * @return the hook for each method, or an empty map if only the class's name resembles the writer's
   * @throws IllegalArgumentException if the class belongs to a version of the writer that the adapter does not know.
   *     The message says why, and becomes the user's one line of warning.
   */
  Map<Member, Hook> hooksFor(ClassOutline type);
}
