import { removeScratch } from './files.js';
import { jvm } from './jvm.js';

export function mochaGlobalTeardown() {
  jvm.stop();
  removeScratch();
}
