// hdlc --software --js hailstones.hdl && node hailstones.mjs
import { Hailstones } from './out/Hailstones.mjs';

const program = new Hailstones();
if (program.resume() === 'waiting') console.log('it waits for a number');

for (const first of [5, 6]) {
  program.first = first;
  program.start();
  const values = [first];
  while (program.resume() === 'paused') values.push(program.value);
  console.log(`${values.join(' ')} in ${program.cycles()} cycles`);
}
