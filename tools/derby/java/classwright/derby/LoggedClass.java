package classwright.derby;

import java.io.IOException;
import java.lang.reflect.Modifier;
import java.util.List;
import org.apache.derby.iapi.error.StandardException;
import org.apache.derby.iapi.services.compiler.ClassBuilder;
import org.apache.derby.iapi.services.compiler.LocalField;
import org.apache.derby.iapi.services.compiler.MethodBuilder;
import org.apache.derby.iapi.services.loader.ClassFactory;
import org.apache.derby.iapi.services.loader.GeneratedClass;
import org.apache.derby.iapi.util.ByteArray;
import org.apache.derby.impl.services.reflect.ReflectGeneratedClass;

/** Writes down Derby's calls for one class, and sends them all when Derby asks for the result. */
final class LoggedClass implements ClassBuilder {
  // Derby reports the first as "statement too complex".
  private static final String LIMIT_EXCEEDED = "XBCM4.S";
  private static final String LINKAGE_ERROR = "XBCM1.S";

  static final class Field implements LocalField {
    final int number;

    Field(int number) {
      this.number = number;
    }
  }

  final CallLog log;
  int descriptions;
  private final ClassFactory classFactory;
  private final String packageName;
  private final String name;
  private int fields;
  private int methods;
  private List<byte[]> classes;

  LoggedClass(ClassFactory classFactory, String packageName, int modifiers, String name, String superClass) {
    this.classFactory = classFactory;
    this.packageName = packageName;
    this.name = name;
    this.log = new CallLog(packageName, name, modifiers, superClass);
  }

  @Override
  public String getName() {
    return name;
  }

  @Override
  public String getFullName() {
    return packageName + name;
  }

  @Override
  public LocalField addField(String type, String fieldName, int modifiers) {
    // Derby sets final fields outside the constructor, which only old class versions allow.
    log.classCall("addField", type, fieldName, modifiers & ~Modifier.FINAL);
    return new Field(fields++);
  }

  @Override
  public MethodBuilder newMethodBuilder(int modifiers, String returnType, String methodName) {
    return newMethodBuilder(modifiers, returnType, methodName, null);
  }

  @Override
  public MethodBuilder newMethodBuilder(int modifiers, String returnType, String methodName, String[] parameters) {
    log.classCall("newMethodBuilder", modifiers, returnType, methodName, parameters);
    return new LoggedMethod(this, methods++, methodName);
  }

  @Override
  public MethodBuilder newConstructorBuilder(int modifiers) {
    log.classCall("newConstructorBuilder", modifiers);
    return new LoggedMethod(this, methods++, "<init>");
  }

  /** Derby stores these bytes for a trigger, and has room for only one class. */
  @Override
  public ByteArray getClassBytecode() throws StandardException {
    if (build().size() == 1) return new ByteArray(classes.get(0));
    throw StandardException.newException(
        LIMIT_EXCEEDED, "a stored statement cannot have companion classes", getFullName());
  }

  @Override
  public GeneratedClass getGeneratedClass() throws StandardException {
    if (build().size() == 1) return classFactory.loadGeneratedClass(getFullName(), getClassBytecode());
    try {
      return new ReflectGeneratedClass(classFactory, new NestLoader(classFactory).define(classes));
    } catch (LinkageError error) {
      throw StandardException.newException(LINKAGE_ERROR, error, getFullName());
    }
  }

  private List<byte[]> build() throws StandardException {
    try {
      if (classes == null) classes = Server.INSTANCE.build(log.finish());
      return classes;
    } catch (Server.LimitExceeded violation) {
      throw StandardException.newException(LIMIT_EXCEEDED, violation.getMessage(), getFullName());
    } catch (IOException failure) {
      throw StandardException.newException(LINKAGE_ERROR, failure, getFullName());
    }
  }

  /** Nestmates need one loader, and Derby's own takes a single class. */
  private static final class NestLoader extends ClassLoader {
    private final ClassFactory classFactory;

    NestLoader(ClassFactory classFactory) {
      super(ClassFactory.class.getClassLoader());
      this.classFactory = classFactory;
    }

    /** Gives the first. */
    Class<?> define(List<byte[]> classes) {
      for (byte[] bytes : classes.subList(1, classes.size())) defineClass(null, bytes, 0, bytes.length);
      return defineClass(null, classes.get(0), 0, classes.get(0).length);
    }

    @Override
    protected Class<?> findClass(String className) throws ClassNotFoundException {
      return classFactory.loadApplicationClass(className);
    }
  }
}
