# Lattice iCE40-HX8K Breakout Board. A list is a bus, bit 0 first.
# Checked against ice40_hx8k_b_evn.py in amaranth-lang/amaranth-boards; all but the headers also against
# picosoc/hx8kdemo.pcf in YosysHQ/picorv32.
family: ice40
device: hx8k
package: ct256
mhz: 12
load: iceprog # to the flash. With the jumpers set for the FPGA's own memory: iceprog -S
pins:
  clk: J3
  led: [C3, B3, C4, C5, A1, A2, B4, B5] # D2 to D9
  leds: [C3, B3, C4, C5, A1, A2, B4, B5]
  rx: { pin: B10, pull: up } # the USB serial port, as the FPGA sees it
  tx: B12
  uart_rx: { pin: B10, pull: up }
  uart_tx: B12
  flash_cs_n: R12
  flash_clk: R11
  flash_mosi: P12
  flash_miso: P11
  # The I/O pins of two headers, in order.
  j2: [R15, P16, P15, N16, M15, M16, L16, K15, K16, K14, J14, G14, F14, J15, H14, H16, G15, G16, F15, F16, E14, E16,
       D15, D16, D14, C16, B16]
  j3: [R16, T15, T16, T13, T14, N12, P13, N10, M11, T11, P10, T10, R10, P8, P9, T9, R9, T7, T8, T6, R6, T5, R5, R3, R4,
       R2, T3, T1, T2]
