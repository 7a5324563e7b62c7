# From source to a bitstream. On Debian: apt-get install yosys nextpnr-ice40 fpga-icestorm
# Load it with `iceprog out/blinker.bin`.

HDLC = hdlc

out/blinker.bin: blinker.hdl icestick.pcf
	$(HDLC) --verilog blinker.hdl out
	yosys -q -p "synth_ice40 -top Blinker -json out/blinker.json" out/Blinker.v
	nextpnr-ice40 -q --hx1k --package tq144 --freq 12 --pcf icestick.pcf --json out/blinker.json --asc out/blinker.asc
	icepack out/blinker.asc out/blinker.bin
