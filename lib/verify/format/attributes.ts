// Checks the attributes that the JVM reads when it loads a class (JVMS 4.7). Like the JVM, it skips all others.
import { tagsOf } from '../../classfile/pool-tags.js';
import { ByteReader } from '../../classfile/read/byte-reader.js';
import { LOADABLE } from '../../classfile/read/pool-reader.js';
import { Modifier } from '../../jvm/modifiers.js';
import { reject } from '../findings.js';
import { type CheckedPool, CLASS, NAME_AND_TYPE, UTF8 } from './checked-pool.js';
import { areClassFlags } from './flags.js';
import { Since } from './since.js';

type Place = 'class' | 'field' | 'method' | 'code' | 'component';
type Check = (body: ByteReader, pool: CheckedPool) => void;

interface Rule {
  readonly places: readonly Place[];
  readonly since?: number;
  readonly mayRepeat?: boolean;
  /** Reads and checks the whole body. If there is no check, the caller reads the body, or only reflection does. */
  readonly check?: Check;
}

/** The bodies of attributes, by name. */
export type Attributes = ReadonlyMap<string, readonly ByteReader[]>;

const NO_ATTRIBUTES: Attributes = new Map();

const nothing: Check = () => undefined;
const entry =
  (tags: number): Check =>
  (body, pool) =>
    pool.expect(body.u2(), tags);
const tableOf =
  (row: Check): Check =>
  (body, pool) => {
    for (let count = body.u2(); count > 0; count--) row(body, pool);
  };

function optional(body: ByteReader, pool: CheckedPool, tags: number): number {
  const index = body.u2();
  return index && pool.expect(index, tags);
}

/** The flags that HotSpot keeps, and so compares, in a row of InnerClasses: those of JVMS 4.7.6 and ACC_SUPER. */
const INNER_CLASS_FLAGS = 0x761f | Modifier.SUPER;

const innerClasses: Check = (body, pool) => {
  const rows = body.list(() => {
    const [inner, outer] = [pool.expect(body.u2(), CLASS), optional(body, pool, CLASS)];
    const [name, flags] = [optional(body, pool, UTF8), body.u2()];
    if (inner === outer || (outer > 0 && pool.className(outer)[0] === '['))
      reject('InnerClasses makes a class a member of itself or of an array');
    if (!areClassFlags(flags, pool.version)) reject('InnerClasses gives a class flags that do not go together');
    return { inner, outer, key: `${inner} ${outer} ${name} ${flags & INNER_CLASS_FLAGS}` };
  });
  if (pool.version < Since.JAVA_5) body.skip(body.remaining);
  else if (refusesRepeatedRow(rows, pool)) reject('InnerClasses has the same row twice');
};

/**
 * HotSpot goes through the rows in order, and refuses the class if the next row for the same class is the same row. It
 * stops, and ignores the whole attribute, if that row differs or if the chain of a row's outer classes is a cycle.
 */
function refusesRepeatedRow(
  rows: readonly { inner: number; outer: number; key: string }[],
  pool: CheckedPool,
): boolean {
  if (new Set(rows.map(({ key }) => key)).size === rows.length) return false;
  const nameAt = (index: number): string | undefined => (index === 0 ? undefined : pool.className(index));
  const outerOf = new Map(rows.toReversed().map(({ inner, outer }) => [nameAt(inner), nameAt(outer)]));
  const lastRows = new Map(rows.map(({ inner }, index) => [inner, index]));
  const acyclic = new Set<string | undefined>([undefined]);
  for (const [index, { inner, outer, key }] of rows.entries()) {
    const chain = new Set([nameAt(inner)]);
    for (let name = nameAt(outer); !acyclic.has(name); name = outerOf.get(name)) {
      if (chain.has(name)) return false;
      chain.add(name);
    }
    for (const name of chain) acyclic.add(name);
    if (lastRows.get(inner) !== index) return rows.slice(index + 1).find((row) => row.inner === inner)?.key === key;
  }
  return false;
}

const enclosingMethod: Check = (body, pool) => {
  pool.expect(body.u2(), CLASS);
  optional(body, pool, NAME_AND_TYPE);
};

const bootstrapMethod: Check = (body, pool) => {
  pool.expect(body.u2(), tagsOf('methodHandle'));
  tableOf(entry(LOADABLE))(body, pool);
};

const component: Check = (body, pool) => {
  pool.legal(body.u2(), 'field name');
  pool.legal(body.u2(), 'field descriptor');
  readAttributes(body, pool, 'component');
};

const DECLARATIONS: Place[] = ['class', 'field', 'method', 'component'];
const MARKER: Rule = { places: ['class', 'field', 'method'], mayRepeat: true, check: nothing };
const ANNOTATIONS: Rule = { places: DECLARATIONS, since: Since.JAVA_5 };
const METHOD_ANNOTATIONS: Rule = { places: ['method'], since: Since.JAVA_5 };

const RULES = new Map<string, Rule>(
  Object.entries<Rule>({
    ConstantValue: { places: ['field'], mayRepeat: true },
    Code: { places: ['method'] },
    StackMapTable: { places: ['code'], since: Since.STACK_MAP_FRAMES },
    LineNumberTable: { places: ['code'], mayRepeat: true },
    LocalVariableTable: { places: ['code'], mayRepeat: true },
    LocalVariableTypeTable: { places: ['code'], since: Since.JAVA_5, mayRepeat: true },
    Exceptions: { places: ['method'], check: tableOf(entry(CLASS)) },
    MethodParameters: { places: ['method'], check: (body) => body.skip(4 * body.u1()) },
    Synthetic: MARKER,
    Deprecated: MARKER,
    Signature: { places: DECLARATIONS, since: Since.JAVA_5, check: entry(UTF8) },
    RuntimeVisibleAnnotations: ANNOTATIONS,
    RuntimeInvisibleAnnotations: ANNOTATIONS,
    RuntimeVisibleTypeAnnotations: ANNOTATIONS,
    RuntimeInvisibleTypeAnnotations: ANNOTATIONS,
    RuntimeVisibleParameterAnnotations: METHOD_ANNOTATIONS,
    RuntimeInvisibleParameterAnnotations: METHOD_ANNOTATIONS,
    AnnotationDefault: METHOD_ANNOTATIONS,
    SourceFile: { places: ['class'], check: entry(UTF8) },
    SourceDebugExtension: { places: ['class'] },
    InnerClasses: { places: ['class'], check: innerClasses },
    EnclosingMethod: { places: ['class'], since: Since.JAVA_5, check: enclosingMethod },
    BootstrapMethods: { places: ['class'], since: Since.INVOKEDYNAMIC, check: tableOf(bootstrapMethod) },
    NestHost: { places: ['class'], since: Since.NESTS, check: entry(CLASS) },
    NestMembers: { places: ['class'], since: Since.NESTS, check: tableOf(entry(CLASS)) },
    Record: { places: ['class'], since: Since.RECORDS, check: tableOf(component) },
    PermittedSubclasses: { places: ['class'], since: Since.SEALED_CLASSES, check: tableOf(entry(CLASS)) },
  }),
);

/** Checks a table of attributes, and returns those that the JVM recognises at this place and class version. */
export function readAttributes(input: ByteReader, pool: CheckedPool, place: Place): Attributes {
  let count = input.u2();
  if (count === 0) return NO_ATTRIBUTES;
  const found = new Map<string, ByteReader[]>();
  for (; count > 0; count--) {
    const name = pool.text(input.u2());
    const start = input.skip(input.u4());
    const rule = RULES.get(name);
    if (rule === undefined || !rule.places.includes(place) || pool.version < (rule.since ?? 0)) continue;
    const body = new ByteReader(input.data, start, input.at, `the ${name} attribute`);
    const earlier = found.get(name);
    if (earlier === undefined) found.set(name, [body]);
    else if (rule.mayRepeat) earlier.push(body);
    else reject(`the ${place} has two ${name} attributes`);
    if (rule.check === undefined) continue;
    rule.check(body, pool);
    body.expectEnd();
    body.at = start;
  }
  return found;
}
