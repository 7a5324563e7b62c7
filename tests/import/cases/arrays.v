module arrays #(parameter N = 8) (input clk, input [N-1:0] d, input [1:0] pick, output [N-1:0] picked, output parity, both, first, second,
    output [3:0] lowest, highest, shifted, shared, extended, by_position, by_sign, widened);
  initial if (N != 8) $error("N must be 8 in %m");
  if (N > 8) begin : logging
    integer file;
    initial #1 file = $fopen("arrays.log");
    always @(posedge clk) $fwrite(file, "%d", d);
  end

  // Each row is half as wide as the one before, so some bits have no driver.
  wire [N-1:0] row [0:3];
  genvar r, b;
  for (r = 3; r > 0; r = r - 1) begin : fold
    for (b = 0; b < N >> r; b = b + 1) assign row[r][b] = row[r-1][2*b] ^ row[r-1][2*b+1];
  end
  assign row[0] = d;
  assign parity = row[3][0], picked = row[pick];

  wire grid [0:1][0:1];
  assign {grid[0][0], grid[0][1]} = d[1:0];
  and (grid[1][0], grid[0][0], grid[0][1]);
  assign both = grid[1][0];

  wire bus [0:1];
  assign bus[0] = pick[0] ? d[0] : 1'bz, bus[0] = pick[0] ? 1'bz : d[1];
  bufif1 high(bus[1], d[2], pick[1]);
  bufif0 low(bus[1], d[3], pick[1]);
  assign first = bus[0], second = bus[1];

  // Each bit depends only on other bits of its own wire.
  for (b = 0; b < 4; b = b + 1) begin : chain
    assign lowest[b] = d[b] && !(lowest & ~(4'hf << b));
    assign highest[b] = d[b] ^ &(highest | 4'hf >> 3 - b);
  end
  assign shifted = shifted << 1 ^ d[3:0];

  wire [3:0] line [0:1];
  arrays_driver one(.on(pick[0]), .d(d[3:0]), .q(line[1]));
  arrays_driver other(.on(!pick[0]), .d(d[7:4]), .q(line[1]));
  assign shared = line[1];

  wire signed [1:0] tap [0:1];
  arrays_pair pair(.d(d[1:0]), .q(tap[0]));
  assign extended = tap[0];

  arrays_driver third(pick[0], d[3:0], line[0]), fourth(!pick[0], d[7:4], line[0]);
  assign by_position = line[0];

  wire signed [3:0] level [0:1];
  arrays_driver fifth(.on(pick[0]), .d(d[3:0]), .q(level[0])), sixth(!pick[0], d[7:4], level[0]);
  assign by_sign = level[0] >>> 1;
`ifdef __ICARUS__
  // Icarus 11 loses the sign of an element at a port.
  assign widened = tap[0];
`else
  arrays_driver seventh(1'b1, tap[0], widened);
`endif
endmodule

module arrays_driver(input on, input [3:0] d, output [3:0] q);
  assign q = on ? d : 4'bz;
endmodule

module arrays_pair(input [1:0] d, output [1:0] q);
  assign q = ~d;
endmodule
