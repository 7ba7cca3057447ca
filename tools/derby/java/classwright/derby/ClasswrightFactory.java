package classwright.derby;

import org.apache.derby.iapi.services.compiler.ClassBuilder;
import org.apache.derby.iapi.services.compiler.JavaFactory;
import org.apache.derby.iapi.services.loader.ClassFactory;

/** Has classwright build Derby's classes. Name it as derby.module.javaCompiler in derby.properties. */
public final class ClasswrightFactory implements JavaFactory {
  @Override
  public ClassBuilder newClassBuilder(
      ClassFactory classFactory, String packageName, int modifiers, String name, String superClass) {
    return new LoggedClass(classFactory, packageName, modifiers, name, superClass);
  }

  /** How many classes classwright has built for this JVM, companions included. */
  public static int classesBuilt() {
    return Server.INSTANCE.classesBuilt();
  }
}
