#!/usr/bin/env node
import { existsSync } from 'node:fs';
import modules from 'node:module';
import { fileURLToPath } from 'node:url';
import { isModernNode, runOnModernNode, TETHERED } from './modern-node.js';

const program = new URL('../dist/cli.js', import.meta.url);
if (!existsSync(program)) {
  console.error('Plumbline is not built yet. Run: npm run build');
  process.exit(1);
}
// Cached bytecode takes a third off the start of the command, and through the variable off that of each thread.
const cache = modules.enableCompileCache?.().directory;
if (cache) process.env.NODE_COMPILE_CACHE ??= cache;
if (isModernNode) await import(program.href);
else
  process.exit(
    await runOnModernNode([fileURLToPath(program), ...process.argv.slice(2)], { stdio: TETHERED }),
  );
