export { type Diagnostic, formatDiagnostic } from './diagnostics.js';
export {
  ClasswrightError,
  type CodePlace,
  InvalidCodeError,
  InvalidNameError,
  MissingClassError,
  UndecidedTypeError,
} from './errors.js';
export { LimitExceededError } from './limit-exceeded-error.js';
export { Modifier } from './modifiers.js';
export { Opcode } from './opcodes.js';
