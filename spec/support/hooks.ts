import { jvm } from './jvm.js';

export const mochaGlobalTeardown = () => jvm.stop();
