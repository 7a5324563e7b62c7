// Builds on install and on pack. `npx hdlc` in a clone runs this too, every time, and need not wait for a build.
// So does a link to an installed copy, which is built and has no sources.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { env } from 'node:process';

const isReady = existsSync('dist/hdlc.cjs') && (env.npm_command === 'exec' || !existsSync('scripts/build.ts'));
if (!isReady) execSync('npm run build', { stdio: 'inherit' });
