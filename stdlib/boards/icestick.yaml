# Lattice iCEstick. A list is a bus, bit 0 first.
# Checked against icestick.py in amaranth-lang/amaranth-boards; the clock, LEDs and serial port also against
# examples/icestick/icestick.pcf in YosysHQ/icestorm.
family: ice40
device: hx1k
package: tq144
mhz: 12
load: iceprog
pins:
  clk: 21
  led: [99, 98, 97, 96, 95] # four red, then the green
  leds: [99, 98, 97, 96, 95]
  led_green: 95
  rx: { pin: 9, pull: up } # the USB serial port, as the FPGA sees it
  tx: 8
  uart_rx: { pin: 9, pull: up }
  uart_tx: 8
  ir_rx: 106
  ir_tx: 105
  ir_shutdown: 107
  flash_cs_n: 71
  flash_clk: 70
  flash_mosi: 67
  flash_miso: 68
  pmod: [78, 79, 80, 81, 87, 88, 90, 91] # its pins 1-4 and 7-10
  j1: [112, 113, 114, 115, 116, 117, 118, 119] # its pins 3-10
  j3: [62, 61, 60, 56, 48, 47, 45, 44]
