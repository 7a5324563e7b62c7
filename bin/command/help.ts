/** At most 24 lines of 80 columns. */
export const HELP = `Usage: hdlc [options] <file> [<out>]     With no mode, only checks the file.

Write to <out> (default out/):
  -v --verilog  -V --vhdl  -y --yaml  -C --c  --python  --js  --svg  --smt
  --testbench (tests as benches too)   --software (sequencers as programs)
Run (files or folders):
  --test  -S --sim (with waveforms)  --formal  --crosscheck[=TOOLS]  --run
  --filter TEXT  --seed N  --cycles N  -j --jobs N  --shard I/N  --junit FILE
  --engine js|c  --four-state  --wave-scope PATH  --wave-cycles A..B
  --solver NAME  --timeout SECONDS
Design:
  -t --top NAME  -p --param ARGS  -I --include DIR  -o --out DIR
  --plugin FILE  --fatal-warnings[=CODES]  --limit NAME=N
Tools:
  --fmt [--check]  --lsp  --get-samples [DIR]  --watch  --format json
  --color=always|never  -h --help  --version

Examples:
  hdlc --get-samples                       copy the samples to samples/
  hdlc --sim samples/counter.hdl           run its tests; open out/*.html
  hdlc -v -p 16 samples/counter.hdl rtl    write rtl/Counter.v, 16 bits wide
  hdlc --test --watch samples              run the tests again at each save
`;
