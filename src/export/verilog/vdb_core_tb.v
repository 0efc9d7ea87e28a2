// Checks vdb_core: its table after a reset, then a loaded one. Ends with PASS or a fatal error.

`timescale 1ns / 1ps
`default_nettype none

module vdb_core_tb #(
    // What vdb_core should hold.
    parameter integer WORD_BITS = 8,
    parameter integer CODE_BITS = 8,
    parameter [(WORD_BITS+1)*CODE_BITS-1:0] TABLE = {8'd8, 8'd21, 8'd22, 8'd23, 8'd24, 8'd27, 8'd30, 8'd90, 8'd255}
);
  reg rst = 1'b0, scl = 1'b1, start = 1'b0, load_clk = 1'b0;
  reg [$clog2(WORD_BITS+1)-1:0] load_index = 0;
  reg [CODE_BITS-1:0] load_code = 0;
  reg [CODE_BITS-1:0] expected[0:WORD_BITS];
  wire [CODE_BITS-1:0] code;
  integer i;

  vdb_core dut (
      .rst_i(rst), .abort_i(1'b0), .scl_i(scl), .start_i(start), .code_o(code),
      .load_clk_i(load_clk), .load_i(1'b1), .load_index_i(load_index), .load_code_i(load_code)
  );

  task slot(input starts, input integer index);
    begin
      start = starts;
      #100 scl = 1'b0;
      #100 scl = 1'b1;
      if (code !== expected[index]) $fatal(1, "R%0d is %0d, not %0d", index, code, expected[index]);
    end
  endtask

  task word(input print);
    begin
      slot(1'b0, 0);
      for (i = 1; i <= WORD_BITS; i = i + 1) begin
        slot(i == 1, i);
        if (print) $display("bit %0d code %0d", WORD_BITS - i, code);
      end
      slot(1'b0, 0);
    end
  endtask

  initial begin
    for (i = 0; i <= WORD_BITS; i = i + 1) expected[i] = TABLE[(WORD_BITS-i)*CODE_BITS+:CODE_BITS];
    #10 rst = 1'b1;
    #10 rst = 1'b0;
    word(1'b1);

    for (i = 0; i <= WORD_BITS; i = i + 1) begin
      expected[i] = ~expected[i];
      load_index = i[$clog2(WORD_BITS+1)-1:0];
      load_code = expected[i];
      #10 load_clk = 1'b1;
      #10 load_clk = 1'b0;
    end
    word(1'b0);
    $display("PASS vdb_core");
    $finish;
  end
endmodule

`default_nettype wire
