import { readFileSync } from 'node:fs';
import { jvm } from './jvm.js';

let compiled;

/** The classes of fixtures/Sample.java, with debug information. The first is `p.Sample`. */
export function sampleClasses() {
  return (compiled ??= jvm.compile(
    { 'p.Sample': readFileSync(new URL('../fixtures/Sample.java', import.meta.url), 'utf8') },
    [],
    ['-g', '-parameters'],
  ));
}

/** What `Sample.run(3)` gives. */
export const SAMPLE_RESULT = 'anonymous00.5[5, 10]Point[x=1, names=[]]2';
