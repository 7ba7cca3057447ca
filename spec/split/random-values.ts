// The values and expressions of random programs. Each piece is assembly text paired with a JavaScript evaluator.

export const DESCRIPTORS = {
  int: 'I',
  long: 'J',
  float: 'F',
  double: 'D',
  text: 'Ljava/lang/String;',
  token: 'LProbe$Token;',
};
export const PREFIXES = { int: 'i', long: 'l', float: 'f', double: 'd', text: 'a', token: 'a' };
export const TYPES = Object.keys(DESCRIPTORS);
export const isWide = (type) => type === 'long' || type === 'double';

/** A Java exception in the evaluator. */
export class Thrown extends Error {}

const bits = new DataView(new ArrayBuffer(8));
const toLong = (value) => BigInt.asIntN(64, value);
const hashCode = (text) => [...text].reduce((hash, letter) => (Math.imul(hash, 31) + letter.charCodeAt(0)) | 0, 0);
const saturate = (value) => Math.max(-(2 ** 31), Math.min(2 ** 31 - 1, Math.trunc(value))) | 0;

const AS_LONG = {
  int: BigInt,
  long: (value) => value,
  float: (value) => (bits.setFloat32(0, value), BigInt(Number.isNaN(value) ? 0x7fc00000 : bits.getInt32(0))),
  double: (value) => (bits.setFloat64(0, value), Number.isNaN(value) ? 0x7ff8000000000000n : bits.getBigInt64(0)),
  text: (value) => BigInt(value === null ? -1 : hashCode(value)),
};

/** The state of one evaluation. */
export class Machine {
  hash = 0n;
  locals = [];
  locks = [0, 0, 0];

  log(type, value) {
    this.hash = toLong(this.hash * 31n + AS_LONG[type](value));
    return value ?? '';
  }

  logLocks() {
    for (const count of this.locks) this.log('int', count > 0 ? 1 : 0);
  }

  construct(a, b, c) {
    return this.log('int', a) ^ Number(BigInt.asIntN(32, this.log('long', b))) ^ this.log('text', c).length;
  }
}

export const logCall = (type) => `invokestatic Probe log (${DESCRIPTORS[type]})${DESCRIPTORS[type]}`;
export const BOX_CONSTRUCTOR = 'invokespecial Probe$Box <init> (IJLjava/lang/String;)V';

function mayThrow(value) {
  if ((value & 15) === 3) throw new Thrown('IllegalStateException');
  if ((value & 15) === 5) throw new Thrown('ArithmeticException');
  return value;
}

/** By result type: the operand types, the instructions, and what they compute. */
export const OPERATIONS = {
  int: [
    [['int', 'int'], 'iadd', (a, b) => (a + b) | 0],
    [['int', 'int'], 'imul', Math.imul],
    [['int', 'int'], 'ixor', (a, b) => a ^ b],
    [['int', 'int'], 'swap | isub', (a, b) => (b - a) | 0],
    [['int'], 'invokestatic Probe mayThrow (I)I', mayThrow],
    [['long'], 'l2i', (a) => Number(BigInt.asIntN(32, a))],
    [['float'], 'f2i', saturate],
    [['double'], 'd2i', saturate],
    [['long', 'long'], 'lcmp', (a, b) => (a < b ? -1 : a > b ? 1 : 0)],
    [['token', 'int'], 'invokestatic Probe read (LProbe$Token;I)I', (a, b) => (a + b) | 0],
  ],
  long: [
    [['long', 'long'], 'ladd', (a, b) => toLong(a + b)],
    [['long', 'long'], 'lmul', (a, b) => toLong(a * b)],
    [['int', 'long'], 'dup2_x1 | pop2 | i2l | lxor', (a, b) => BigInt(a) ^ b],
    [['int'], 'i2l', BigInt],
  ],
  float: [
    [['float', 'float'], 'fsub', (a, b) => Math.fround(a - b)],
    [['int'], 'i2f', Math.fround],
    [['double'], 'd2f', Math.fround],
  ],
  double: [
    [['double', 'double'], 'ddiv', (a, b) => a / b],
    [['double', 'float'], 'f2d | dadd', (a, b) => a + b],
    [['int'], 'i2d', (a) => a],
  ],
  text: [[['int'], 'invokestatic Probe text (I)Ljava/lang/String;', String]],
  token: [[['int'], 'invokestatic Probe token (I)LProbe$Token;', (a) => a]],
};

/** A constant of a type, made from an integer. */
export function constant(type, seed) {
  const [code, value] = {
    int: [`int ${seed}`, seed],
    long: [`ldc ${seed}000000L`, BigInt(seed) * 1000000n],
    float: [`ldc ${seed / 4}F`, Math.fround(seed / 4)],
    double: [`ldc ${seed / 8}D`, seed / 8],
    text: seed % 4 === 0 ? ['aconst_null', null] : [`ldc "${seed}"`, String(seed)],
    token: seed % 4 === 0 ? ['aconst_null', null] : [`int ${seed} | ${OPERATIONS.token[0][1]}`, seed],
  }[type];
  return { code, run: () => value };
}
