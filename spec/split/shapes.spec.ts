import { expect } from 'chai';
import { SHAPES } from '../../tools/shapes/index.js';
import { jvm } from '../support/jvm.js';

const bytes = Number(process.env.SHAPE_BYTES ?? 200_000);
// Their thousands of final stores cannot leave the initialiser, so it misses any target but the JVM's limit.
const PINNED = ['finalFields', 'classConstants', 'interfaceConstants', 'enumConstants'];

describe(`shapes of ${bytes} bytes`, () => {
  for (const [name, shape] of Object.entries(SHAPES)) {
    for (const splitLength of [65535, 8000, 1000]) {
      it(`${name} at ${splitLength}`, async () => {
        const { builder, expected } = shape(bytes, { splitLength });
        const { classes, diagnostics, splits } = builder.build();
        for (const argument of [0, 7, Math.floor(bytes / 21), -700, 0x7fffffff]) {
          expect(await jvm.run(classes, 'run', [argument]), `run(${argument})`).to.equal(expected(argument));
        }
        expect(Math.max(...splits.map(({ originalLength }) => originalLength))).to.be.above(0.8 * bytes);
        const tooLong = splits.filter(
          ({ length, parts }) => length > splitLength || parts.some((part) => part.length > splitLength),
        );
        if (PINNED.includes(name) && splitLength < 65535) {
          expect(tooLong.map(({ method }) => method).join()).to.match(/^<(cl)?init>$/);
          expect(diagnostics.map(({ remedy }) => remedy).join()).to.match(/^Stores to final fields must stay/);
        } else {
          expect(diagnostics).to.eql([]);
          expect(tooLong).to.eql([]);
        }
      });
    }
  }
});
