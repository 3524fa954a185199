#!/usr/bin/env node
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { isModernNode, runOnModernNode } from './modern-node.js';

const program = new URL('../dist/cli.js', import.meta.url);
if (!existsSync(program)) {
  console.error('Plumbline is not built yet. Run: npm run build');
  process.exit(1);
}
if (isModernNode) await import(program.href);
else
  process.exit(
    await runOnModernNode([fileURLToPath(program), ...process.argv.slice(2)], { stdio: 'inherit' }),
  );
