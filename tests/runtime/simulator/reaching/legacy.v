module lane(input clk, input [3:0] d, output reg [3:0] q = 0);
  wire [3:0] next = q + d;
  always @(posedge clk) q <= next;
endmodule

module legacy(input clk, input open, input [3:0] d, output [3:0] a, b, output reg [3:0] y, output [7:0] word);
  lane one(clk, d, a);
  lane two(clk, d, b);
  reg [7:0] halves = 0;
  always @(posedge clk) halves[3:0] <= halves[3:0] + 1;
  always @(negedge clk) if (open) halves[7:4] <= d;
  reg [3:0] held = 0, t;
  always @* if (open) held = d;
  always @* begin
    t = d ^ held;
    y = t + 1;
  end
  reg [7:0] ram [0:3];
  always @(posedge clk) if (open) ram[d[1:0]] <= halves;
  assign word = ram[d[1:0]];
endmodule
