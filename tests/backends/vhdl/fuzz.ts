// The long run: npx tsx tests/backends/vhdl/fuzz.ts COUNT [FIRST_SEED]
import { memoryFaults } from './memory-trial.js';

const [count = 1000, first = 0] = process.argv.slice(2).map(Number);
const faults = await memoryFaults(first, count);
console.log([...faults, `${count} memories, ${faults.length} faults`].join('\n'));
process.exitCode = faults.length > 0 ? 1 : 0;
