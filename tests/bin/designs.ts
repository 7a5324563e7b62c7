import { scratchFolder } from '../support/tools.js';

export const COUNTER = `module Counter(width = 8)
  input en: Bool
  output reg count: UInt(width) = 0

  count := count + 1 if en
end
`;

/** A test of the counter, after `cycles` of counting. */
export function counting(name: string, cycles: number, then = `expect dut.count == ${cycles % 256}`) {
  return `\ntest "${name}" do\n  dut = Counter.new(en: true)\n  step ${cycles}\n  ${then}\nend\n`;
}

export function project(files: Record<string, string>) {
  return scratchFolder(Object.entries(files).map(([path, text]) => ({ path, text })));
}
