// Builds on install and on pack. `npx hdlc` in a clone runs this too, every time, and need not wait for a build.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { env } from 'node:process';

if (env.npm_command !== 'exec' || !existsSync('dist/hdlc.cjs')) execSync('npm run build', { stdio: 'inherit' });
