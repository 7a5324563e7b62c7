/** What to write for names that people bring from Verilog, Chisel and Ruby. */

function hints(table: Record<string, string>): ReadonlyMap<string, string> {
  return new Map(
    Object.entries(table).flatMap(([names, hint]) => names.split(' ').map((name) => [name, hint] as const)),
  );
}

export const FOREIGN_NAMES = hints({
  'Mux mux': 'write `condition ? a : b`',
  'MuxCase MuxLookup switch': 'write `case`',
  'Cat concat': 'write `cat(a, b)`',
  Fill: 'write `x.repeat(n)`',
  'log2Ceil log2Up log2': 'write `clog2(n)`',
  'RegNext ShiftRegister': 'write `delay(x)`, or `delay(x, n)`',
  'Reg RegInit': 'declare it: `reg name: T = reset_value`',
  'Wire WireDefault WireInit Signal': 'declare it: `wire name: T`',
  'Input Output IO io': 'declare ports with `input name: T` and `output name: T`, and use them by name',
  'Mem SyncReadMem Memory': 'declare it: `mem name: Vec(size, T)`',
  'VecInit Seq': 'write a list: `[a, b, c]`',
  '_1 _2 it': "name the block's parameter: `{ |x| ... }`",
  super: "a def replaces its parent's and cannot call it: move what they share into a def of another name",
  until: 'for a loop, put a space after it: `until done`, then the body, then `end`',
  formal: 'a proof has a name: `formal "what it shows" do`',
  DontCare: 'write `dont_care`',
  PopCount: 'write `x.count_ones`',
  'Bit Boolean bit logic bool': 'the one-bit type is `Bool`',
  'Bits Int Integer int uint Unsigned': 'the integer types are `UInt(width)` and `SInt(width)`',
  'True False': 'write `true` or `false`',
  'null None': 'write `nil`',
  'printf println p display': 'write `puts "text #{x}"` to print while the design runs, or `debug(x)` while compiling',
  'posedge negedge': 'registers are clocked already; `domain(clock: c, edge: :fall)` changes the clock',
  'withClock withReset withClockAndReset': 'write `domain(clock: c, reset: r) do ... end`',
  reset: "a module's reset is `rst`",
  'rand srand': 'write `random(T)` in a test',
  'poke peek': 'a test sets `dut.port := value`, and reads `dut.port`',
  'hif helse helsif hcase': '`if` and `case` work on signals too',
});

export const FOREIGN_METHODS = hints({
  'U S W': 'a number needs no suffix: write `3`, or `UInt(4).of(3)` to give it a type',
  B: 'write `true` or `false`',
  'asUInt as_unsigned': 'write `.unsigned`, or `.bits`',
  'asSInt as_signed': 'write `.signed`',
  'asBool asTypeOf': 'write `.as(T)`',
  asClock: 'write `.as(Clock)`',
  'asBools toSeq': 'write `.to_a`',
  getWidth: 'write `.width`',
  'zext sext resize extend': 'write `.pad(width)`, or `.to(T)`',
  'trunc truncate': 'write `.wrap(T)`, or take a slice',
  'foreach forEach': 'write `.each`',
  'foldLeft fold': 'write `.reduce(first) { |total, x| ... }`',
  slice: 'write `x[first..last]` or `x[start, count]`',
  fill: 'write `[value] * count`',
  tr: 'write `.gsub(from, to)`',
  zipWithIndex: 'write `.each_with_index`',
  io: 'ports are reached by name: `instance.port`',
  'eq next': 'connect with `:=`',
  poke: 'write `dut.port := value`',
  peek: 'read `dut.port` as it is',
  expect: 'write `expect dut.port == value`',
});
