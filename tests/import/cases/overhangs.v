// Selects that hang over the end of a word, and addresses outside an array.
module overhangs(input clk, input [7:0] x, y, input [3:0] i, input [1:0] a, input signed [3:0] s,
    output [7:0] down, split_down, based, based_split, carried, bit_carried, rising, cell_of_grid, shifted, packed_pair,
    output [2:0] read_down, read_split_down, read_based, output [15:0] lanes, output [11:0] extended);
  reg [7:0] m1 [0:3], m2 [0:3], m7 [0:3], grid [1:2][0:2];
  reg [11:4] m3 [0:3], m4 [0:3];
  reg [0:7] m8 [0:3];
  logic [3:0][3:0] m9 [0:3];
  reg signed [7:0] m5 [0:3];
  typedef logic [7:0] octet;
  octet m6 [0:3];
  logic [1:0][3:0] pair;
  always @* begin pair = y; pair[1][2:0] = (x[2:0] + y[2:0]) >> 1; end
  assign packed_pair = pair;
  integer k;
  wire [1:0] column = y[3:2] % 3;
  initial for (k = 0; k < 4; k = k + 1) begin
    m1[k] = 0; m2[k] = 0; m3[k] = 0; m4[k] = 0; m5[k] = 0; m6[k] = 0; m7[k] = 0; m8[k] = 0; m9[k] = 0;
  end
  reg [7:0] t, word;
  reg [11:4] high;
  reg [0:7] up;
  // A shift that the source wrote never goes right.
`ifdef __ICARUS__
  always @* t = s < 0 ? 0 : x << s;
`else
  always @* begin t = x; t <<= s + 0; t = t | x << s + 0; end
`endif
  always @(posedge clk) begin
`ifdef __ICARUS__
    // Icarus 11 stops on such a write to a word of an array, and is right about a plain variable.
    word = m1[a]; word[i -: 3] = x; m1[a] <= word;
    word = m2[a]; word[i -: 3] = x; m2[a] = word;
    high = m3[a]; high[$signed({1'b0, i}) +: 3] = x; m3[a] <= high;
    high = m4[a]; high[$signed({1'b0, i}) +: 3] = x; m4[a] = high;
    up = m8[a]; up[$signed({1'b0, i}) -: 3] = x; m8[a] <= up;
    // It also lets an inner index run on into the next row.
    if (i[2:0] < 3) grid[a][i[2:0]] <= x;
`else
    m1[a][i -: 3] <= x;
    m2[a][i -: 3] = x;
    m3[a][i +: 3] <= x;
    m4[a][i +: 3] = x;
    m8[a][i -: 3] <= x;
    grid[a][i[2:0]] <= x;
`endif
    m5[s] = x;
    m6[a][i[1:0] +: 4] <= (x[3:0] + y[3:0]) >> 1;
    m7[a][i] <= (x[0] + y[0]) >> 1 ^ x[1];
    m9[a][i[1:0]] <= (x[3:0] + y[3:0]) >> 1;
  end
  assign down = m1[a], split_down = m2[a], based = m3[a], based_split = m4[a], carried = m6[a], bit_carried = m7[a];
  assign rising = m8[a], lanes = m9[a], cell_of_grid = grid[y[1:0]][column], extended = m5[s], shifted = t;
  assign read_down = m1[a][i -: 3], read_split_down = m2[a][i -: 3], read_based = m3[a][i +: 3];
endmodule
