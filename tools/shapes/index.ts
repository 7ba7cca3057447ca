import * as branching from './branching.js';
import * as construction from './construction.js';
import * as guarded from './guarded.js';
import type { Shape } from './shape.js';
import * as straight from './straight.js';

/** The methods that a general splitter has to cope with, by name. The tests run them and the benchmark times them. */
export const SHAPES: Record<string, Shape> = { ...straight, ...branching, ...guarded, ...construction };
