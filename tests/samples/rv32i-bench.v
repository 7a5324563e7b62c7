// Runs the processor until it halts. Its Terminal prints to standard output; this copies the console port to standard error.
module bench;
  localparam STDERR = 32'h8000_0002;

  reg clk = 0, rst = 1;
  integer cycles = 0;
  wire console_valid, halted;
  wire [7:0] console_data, exit_code;

  Rv32i dut (
    .clk(clk), .rst(rst), .console_valid(console_valid), .console_data(console_data),
    .halted(halted), .exit_code(exit_code), .trap()
  );

  always #5 clk = !clk;

  always @(posedge clk) begin
    rst <= 0;
    if (!rst) begin
      if (console_valid) $fwrite(STDERR, "%c", console_data);
      if (halted !== 0 || cycles == 100000) begin
        $display("exit %0d after %0d cycles", exit_code, cycles);
        $finish(0);
      end
      cycles <= cycles + 1;
    end
  end
endmodule
