import { emitVerilog } from '../../../compiler/backends/verilog/index.js';
import { emitVhdl } from '../../../compiler/backends/vhdl/index.js';
import { prune } from '../../../compiler/lower/prune.js';
import { compileText, sound } from '../../support/hdl.js';

export function designOf(source: string, path?: string) {
  return prune(sound(compileText(source, {}, path)).design!);
}

/** The text of each file, by its path. */
export function emitted(language: 'verilog' | 'vhdl', source: string, path?: string) {
  const files = (language === 'verilog' ? emitVerilog : emitVhdl)(designOf(source, path));
  return Object.fromEntries(files.map((file) => [file.path, file.text]));
}

/** A little of everything that a reviewer looks at. */
export const SHOWCASE = `
enum State
  idle
  busy
end

module Showcase
  input start: Bool
  input op: UInt(4)
  input a, b: SInt(8)
  output reg total: SInt(20) = 0
  output product: SInt(16)
  output kind: UInt(2)

  reg state: State = State.idle
  annotate total, keep: true
  product := a * b
  case op
  when b"1???" then kind := 1
  when 2, 3 then kind := 2
  else kind := 0
  end
  case state
  when State.idle
    state := State.busy if start
  when State.busy
    total := total + product
    state := State.idle if a < 0
    puts "#{state}: 100% of #{total}"
    assert op != 15, "op is reserved"
  end
end
`;
