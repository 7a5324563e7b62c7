# 1BitSquared iCEBreaker 1.0. A list is a bus, bit 0 first. A name that ends in _n is active low.
# Checked against icebreaker/icebreaker.pcf in icebreaker-fpga/icebreaker-verilog-examples, and icebreaker.py in
# amaranth-lang/amaranth-boards.
family: ice40
device: up5k
package: sg48
mhz: 12
load: iceprog
pins:
  clk: 35
  led_red_n: 11
  led_green_n: 37
  button_n: 10
  rx: { pin: 6, pull: up } # the USB serial port, as the FPGA sees it
  tx: 9
  uart_rx: { pin: 6, pull: up }
  uart_tx: 9
  flash_cs_n: 16
  flash_clk: 15
  flash_mosi: 14
  flash_miso: 17
  flash_wp_n: 12
  flash_hold_n: 13
  pmod1a: [4, 2, 47, 45, 3, 48, 46, 44] # its pins 1-4 and 7-10
  pmod1b: [43, 38, 34, 31, 42, 36, 32, 28]
  pmod2: [27, 25, 21, 19, 26, 23, 20, 18]
  # The part that snaps off, which is wired to pmod2.
  led: [26, 27, 25, 23, 21] # the red, then four green
  leds: [26, 27, 25, 23, 21]
  button: [20, 19, 18]
  buttons: [20, 19, 18]
