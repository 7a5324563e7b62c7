// The terminal for Verilog simulators. It does what terminal.js does.
module Terminal #(parameter CYCLES_PER_BIT = 4) (input clk, input rx, output reg [7:0] lines);
  integer elapsed = 0;
  reg [7:0] character = 0;
  initial lines = 0;

  always @(posedge clk) begin
    if (elapsed != 0 || !rx) elapsed <= elapsed + 1;
    if (elapsed % CYCLES_PER_BIT == CYCLES_PER_BIT / 2) begin
      if (elapsed / CYCLES_PER_BIT < 9) character <= {rx, character[7:1]};
      else begin
        elapsed <= 0;
`ifndef SYNTHESIS
        $write("%c", character);
`endif
        if (character == 10) lines <= lines + 1;
      end
    end
  end
endmodule
