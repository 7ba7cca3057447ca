import { expect } from 'chai';
import { Opcode } from '../../lib/jvm/opcodes.js';
import { CodeChunk } from '../../lib/model/code-chunk.js';
import { range } from '../support/building.js';

describe('a chunk of code', () => {
  it('keeps operands of every size as it grows, and in a copy', () => {
    const labels = [0, 2 ** 23 - 1, 2 ** 23, 2 ** 24 - 1, 2 ** 24, 2 ** 31 - 1];
    const amounts = [-32768, -1, 1, 32767];
    const instructions = range(100).flatMap((round) => [
      [Opcode.SIPUSH, -32768 + round, 0],
      ...(round > 10 ? amounts.map((amount) => [Opcode.IINC, 65535, amount]) : []),
      ...(round > 20 ? labels.map((label) => [Opcode.GOTO, label, 0]) : []),
    ]);
    const [code, copy] = [new CodeChunk(), new CodeChunk(100_000)];
    for (const [opcode, operand, extra] of instructions) code.emit(opcode, operand, extra);
    for (const position of range(code.length)) copy.emitCopy(code, position);
    copy.trim();
    for (const each of [code, copy]) {
      const read = range(each.length).map((at) => [each.opcodeAt(at), each.operandAt(at), each.extraAt(at)]);
      expect(read).to.eql(instructions);
    }
  });
});
