package classwright.derby;

/** The call log of one class, as it is written. It is all ASCII, so that any Java string survives. */
final class CallLog {
  private final StringBuilder text = new StringBuilder(4096);

  CallLog(String packageName, String name, int modifiers, String superClass) {
    append("{\"package\":", packageName);
    append(",\"name\":", name);
    append(",\"modifiers\":", modifiers);
    append(",\"super\":", superClass == null ? "java.lang.Object" : superClass);
    text.append("}\n");
  }

  void classCall(String operation, Object... arguments) {
    text.append('[');
    endCall(operation, arguments);
  }

  void methodCall(int method, String operation, Object... arguments) {
    text.append('[').append(method).append(',');
    endCall(operation, arguments);
  }

  /** The log with the line that asks for the class. */
  String finish() {
    classCall("build");
    return text.toString();
  }

  private void endCall(String operation, Object[] arguments) {
    text.append('"').append(operation).append('"');
    for (Object argument : arguments) append(",", argument);
    text.append("]\n");
  }

  private void append(String prefix, Object value) {
    text.append(prefix);
    if (value instanceof String) {
      appendString((String) value);
    } else if (value instanceof String[]) {
      String[] items = (String[]) value;
      text.append('[');
      for (int index = 0; index < items.length; index++) append(index == 0 ? "" : ",", items[index]);
      text.append(']');
    } else {
      text.append(value);
    }
  }

  private void appendString(String value) {
    text.append('"');
    int copied = 0;
    for (int index = 0; index < value.length(); index++) {
      char unit = value.charAt(index);
      if (unit >= ' ' && unit <= '~' && unit != '"' && unit != '\\') continue;
      text.append(value, copied, index).append("\\u").append(Integer.toHexString(0x10000 | unit), 1, 5);
      copied = index + 1;
    }
    if (copied == 0) text.append(value);
    else text.append(value, copied, value.length());
    text.append('"');
  }
}
