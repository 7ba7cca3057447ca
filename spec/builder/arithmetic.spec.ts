import { expect } from 'chai';
import { ClassBuilder } from 'classwright';
import { STATIC, STRING } from '../support/building.js';
import { jvm } from '../support/jvm.js';

const NUMBERS = ['byte', 'short', 'char', 'int', 'long', 'float', 'double'];
const INTEGERS = NUMBERS.slice(0, 5);
const BOXES = {
  byte: 'Byte',
  short: 'Short',
  char: 'Character',
  int: 'Integer',
  long: 'Long',
  float: 'Float',
  double: 'Double',
  boolean: 'Boolean',
};
const box = (type) => `java.lang.${BOXES[type]}`;

// Each is a Java expression of a and b, and the operations that must mean the same.
const cases = [];
const both = (types, java, emit) => types.forEach((type) => cases.push({ parameters: [type, type], java, emit }));
for (const [name, sign] of Object.entries({ add: '+', subtract: '-', multiply: '*', divide: '/', remainder: '%' }))
  both(NUMBERS, `a ${sign} b`, (m) => m[name]());
for (const [name, sign] of Object.entries({ bitAnd: '&', bitOr: '|', bitXor: '^' }))
  both([...INTEGERS, 'boolean'], `a ${sign} b`, (m) => m[name]());
for (const [name, sign] of Object.entries({ shiftLeft: '<<', shiftRight: '>>', shiftRightUnsigned: '>>>' })) {
  for (const type of INTEGERS)
    for (const by of ['int', 'long'])
      cases.push({ parameters: [type, by], java: `a ${sign} b`, emit: (m) => m[name]() });
}
for (const sign of ['==', '!=', '<', '<=', '>', '>=']) {
  const types = sign[1] === '=' && '=!'.includes(sign[0]) ? [...NUMBERS, 'boolean', STRING] : NUMBERS;
  both(types, `a ${sign} b`, (m) => m.compare(sign));
  both(types, `!(a ${sign} b) ? 1 : 2`, (m) =>
    m.compare(sign).not().conditionalIf().push(1).startElseCode().push(2).completeConditional(),
  );
}
both(NUMBERS, '-a', (m) => m.pop().negate());
both(INTEGERS, '~a', (m) => m.pop().bitNot());
both(['boolean'], '!a', (m) => m.pop().not());
both([STRING], 'a == null', (m) => m.pop().isNull());
both([...NUMBERS, 'boolean', STRING], '"" + a + b', (m) => m.concat(2));
for (const to of NUMBERS) {
  both(NUMBERS, `(${to}) a`, (m) => m.pop().cast(to));
  both(NUMBERS, `${box(to)}.valueOf((${to}) a)`, (m) => m.pop().coerce(box(to)));
  for (const from of NUMBERS)
    cases.push({ parameters: [box(from), 'boolean'], java: `(${to}) (${from}) a`, emit: (m) => m.pop().coerce(to) });
  if (to !== 'char') both([box('double')], `a.${to}Value()`, (m) => m.pop().cast('java.lang.Object').coerce(to));
}
for (const first of ['int', 'long']) {
  for (const second of ['float', 'double']) {
    cases.push({ parameters: [first, second], java: '"" + b + a + a', emit: (m) => m.swap().dup().concat(3) });
  }
}

const COMPARER = `
  import java.lang.reflect.*;
  import java.util.*;
  public class Comparer {
    static final long[] INTEGERS = {0, 1, -1, 7, -7, 31, 32, 33, 64, 65, 127, -128, 65535, -32768,
        Integer.MAX_VALUE, Integer.MIN_VALUE, Long.MAX_VALUE, Long.MIN_VALUE};
    static final double[] DECIMALS = {0.0, -0.0, 1.5, -2.5, 1e10, -1e30, 1e300, Double.NaN, Double.MIN_VALUE,
        Float.MIN_VALUE, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY};

    static List<Object> valuesOf(Class<?> type) {
      String name = type.getSimpleName().toLowerCase();
      List<Object> values = new ArrayList<>();
      if (!type.isPrimitive()) values.add(null);
      if (name.equals("boolean")) values.addAll(List.of(true, false));
      else if (name.equals("string")) values.addAll(List.of("x", new String("x")));
      else if (name.equals("float")) for (double each : DECIMALS) values.add((float) each);
      else if (name.equals("double")) for (double each : DECIMALS) values.add(each);
      else for (long each : INTEGERS) values.add(switch (name.charAt(0)) {
        case 'b' -> (Object) (byte) each; case 's' -> (Object) (short) each; case 'c' -> (Object) (char) each;
        case 'i' -> (Object) (int) each; default -> (Object) each; });
      return values;
    }

    static Object outcome(Method method, Object a, Object b) throws Exception {
      try { return method.invoke(null, a, b); } catch (InvocationTargetException e) { return e.getCause().getClass(); }
    }

    public static String run() throws Exception {
      int count = 0;
      for (Method java : Class.forName("Reference").getDeclaredMethods()) {
        Class<?>[] types = java.getParameterTypes();
        Method built = Class.forName("T").getMethod(java.getName(), types);
        for (Object a : valuesOf(types[0])) for (Object b : valuesOf(types[1])) {
          Object wanted = outcome(java, a, b), found = outcome(built, a, b);
          if (!wanted.equals(found)) return java + " of " + a + ", " + b + " is " + wanted + ", not " + found;
        }
        count++;
      }
      return count + " agree";
    }
  }`;

describe('arithmetic, comparisons and conversions', () => {
  let compiled;
  before(async () => {
    const methods = cases.map(
      ({ parameters: [a, b], java }, index) => `public static Object m${index}(${a} a, ${b} b) { return ${java}; }`,
    );
    compiled = await jvm.compile({ Comparer: COMPARER, Reference: `public class Reference { ${methods.join('\n')} }` });
  });

  for (const options of [{}, { splitLength: 9 }, { version: 49 }]) {
    it(`give Java's answers and types for edge values, with ${JSON.stringify(options)}`, async () => {
      const builder = new ClassBuilder('T', options);
      cases.forEach(({ parameters, emit }, index) => {
        const method = builder.newMethodBuilder(STATIC, 'java.lang.Object', `m${index}`, parameters);
        emit(method.getParameter(0).getParameter(1)).coerce('java.lang.Object').methodReturn().complete();
      });
      expect(await jvm.run([...compiled, ...builder.build().classes], 'run')).to.equal(`${cases.length} agree`);
    });
  }
});
