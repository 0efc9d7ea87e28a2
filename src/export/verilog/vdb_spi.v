// The front end for SPI-framed words: vdb_core, started by a read command.
//
// Modes 0 and 3, where data moves as SCK falls. SCK is the only clock, so there is
// no limit on its speed but the fabric's.
//
//   cs_ni   ~~\_______________________________________/~~
//   sdi_i      | c7 ... c0 |
//   MISO                   | first bit ... last bit |
//   code_o  nominal        | R1        ... RL       | nominal
//
// The core's word is all the data of one frame, in the order of the wire. Another
// command, bits past the table's end and a frame cut short get the nominal code.

`timescale 1ns / 1ps
`default_nettype none

module vdb_spi #(
    // The bits that the processor sends before the data; at least 2.
    parameter integer COMMAND_BITS = 8,
    // A frame is adapted if its command equals COMMAND wherever COMMAND_MASK has a 1.
    parameter [COMMAND_BITS-1:0] COMMAND = 8'h81,
    parameter [COMMAND_BITS-1:0] COMMAND_MASK = 8'hbf,
    parameter integer DATA_BITS = 8,
    // As in vdb_core.
    parameter integer CODE_BITS = 4,
    parameter integer LOADABLE = 1,
    parameter [(DATA_BITS+1)*CODE_BITS-1:0] TABLE = {4'd15, 4'd9, 4'd8, 4'd7, 4'd6, 4'd5, 4'd3, 4'd2, 4'd1}
) (
    input  wire                           adapt_i,
    input  wire                           cs_ni,
    input  wire                           sck_i,
    input  wire                           sdi_i,
    output wire [CODE_BITS-1:0]           code_o,
    // As in vdb_core.
    input  wire                           rst_i,
    input  wire                           load_clk_i,
    input  wire                           load_i,
    input  wire [$clog2(DATA_BITS+1)-1:0] load_index_i,
    input  wire [CODE_BITS-1:0]           load_code_i
);
  localparam [COMMAND_BITS-1:0] FIRST = 1 << (COMMAND_BITS - 1);

  // One-hot: the bit of the command that is due. A wrong bit, or the last one, empties it.
  reg  [COMMAND_BITS-1:0] due_q = FIRST;
  reg                     start_q = 1'b0;
  wire [COMMAND_BITS-1:0] wrong = (COMMAND ^ {COMMAND_BITS{sdi_i}}) & COMMAND_MASK;

  always @(posedge sck_i or posedge cs_ni) begin
    if (cs_ni) {due_q, start_q} <= {FIRST, 1'b0};
    else {due_q, start_q} <= {1'b0, due_q & ~wrong};
  end

  vdb_core #(
      .WORD_BITS(DATA_BITS), .CODE_BITS(CODE_BITS), .LOADABLE(LOADABLE), .TABLE(TABLE)
  ) u_core (
      .rst_i(rst_i), .abort_i(cs_ni || !adapt_i), .scl_i(sck_i), .start_i(start_q), .code_o(code_o),
      .load_clk_i(load_clk_i), .load_i(load_i), .load_index_i(load_index_i), .load_code_i(load_code_i)
  );
endmodule

`default_nettype wire
