// The channel adaptation module of Bilgin and Stanley-Marbell, Algorithm 1.
//
// Registers R0 ... RL hold one code each, and code_o is always R[i]. The count i
// rests at 0. A falling SCL edge with start_i high makes it 1, each further one
// adds 1, and the one after L returns it to 0.
//
//   scl_i    ~~\__/~~\__/~~\__ ... ~~\__/~~\__/~~
//   start_i  ~~~~\____________ ... ______________
//   code_o   R0 | R1  | R2  |  ...   | RL  | R0
//
// The module stands alone and knows no protocol; for I2C, use vdb_top. It needs a
// reset after power-up.

`timescale 1ns / 1ps
`default_nettype none

module vdb_core #(
    // L, the bits in a word.
    parameter integer WORD_BITS = 8,
    // The bits in a code.
    parameter integer CODE_BITS = 8,
    // 0 makes the table constant, and leaves the load port unused.
    parameter integer LOADABLE = 1,
    // {R0, R1, ... RL} after a reset: the nominal code, then the word's bits from the top down.
    parameter [(WORD_BITS+1)*CODE_BITS-1:0] TABLE = {8'd8, 8'd21, 8'd22, 8'd23, 8'd24, 8'd27, 8'd30, 8'd90, 8'd255}
) (
    input  wire                           rst_i,         // asynchronous; clears i and restores TABLE
    input  wire                           abort_i,       // asynchronous; clears i alone
    input  wire                           scl_i,
    input  wire                           start_i,
    output wire [CODE_BITS-1:0]           code_o,
    // R[load_index_i] takes load_code_i as load_clk_i rises with load_i high.
    input  wire                           load_clk_i,
    input  wire                           load_i,
    input  wire [$clog2(WORD_BITS+1)-1:0] load_index_i,
    input  wire [CODE_BITS-1:0]           load_code_i
);
  localparam integer INDEX_BITS = $clog2(WORD_BITS + 1);
  localparam [INDEX_BITS-1:0] LAST = WORD_BITS[INDEX_BITS-1:0];

  // The paper's state s0 is i = 0, so the state needs no flip-flop of its own.
  reg  [INDEX_BITS-1:0] index_q;
  wire                  clear = rst_i || abort_i;

  always @(negedge scl_i or posedge clear) begin
    if (clear) index_q <= 0;
    else if (index_q == LAST) index_q <= 0;
    else if (index_q != 0 || start_i) index_q <= index_q + 1'b1;
  end

  // R[i] is registers[i*CODE_BITS +: CODE_BITS].
  wire [(WORD_BITS+1)*CODE_BITS-1:0] registers;

  genvar i;
  generate
    for (i = 0; i <= WORD_BITS; i = i + 1) begin : g_register
      localparam [CODE_BITS-1:0] INITIAL = TABLE[(WORD_BITS-i)*CODE_BITS+:CODE_BITS];
      reg [CODE_BITS-1:0] code_q;

      always @(posedge load_clk_i or posedge rst_i) begin
        if (rst_i) code_q <= INITIAL;
        else if (load_i && load_index_i == i) code_q <= load_code_i;
      end

      assign registers[i*CODE_BITS+:CODE_BITS] = LOADABLE != 0 ? code_q : INITIAL;
    end
  endgenerate

  assign code_o = registers[index_q*CODE_BITS+:CODE_BITS];
endmodule

`default_nettype wire
