// Bundles the code; tsc checks it and writes its types. Loading a hundred modules one by one would take longer than Node takes to start.
import { rmSync } from 'node:fs';
import { build } from 'esbuild';

rmSync('dist', { recursive: true, force: true });
await build({
  entryPoints: {
    index: 'lib/index.ts',
    'node/index': 'lib/node/index.ts',
    'patch/index': 'lib/patch/index.ts',
    'typed/index': 'lib/typed/index.ts',
    'cli/main': 'lib/cli/main.ts',
    'derby/run': 'tools/derby/run.ts',
  },
  outdir: 'dist',
  chunkNames: 'chunks/[name]-[hash]',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
  packages: 'external',
});
