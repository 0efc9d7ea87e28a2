// Drives a bank of pull-up resistors, each between one pin and SDA.
//
// Bit k of the code drives pin k high, which connects its resistor. Otherwise the
// pin floats. No pin is ever driven low, so the bank cannot fight the bus.

`timescale 1ns / 1ps
`default_nettype none

module vdb_bank #(
    parameter integer RESISTORS = 4
) (
    input  wire [RESISTORS-1:0] code_i,
    output wire [RESISTORS-1:0] pins_o
);
  genvar k;
  generate
    for (k = 0; k < RESISTORS; k = k + 1) begin : g_pin
      assign pins_o[k] = code_i[k] ? 1'b1 : 1'bz;
    end
  endgenerate
endmodule

`default_nettype wire
