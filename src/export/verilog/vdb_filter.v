// Brings one bus line into the clock's domain and removes its spikes.
//
// line_o follows line_i once SAMPLES samples in a row agree, which takes
// SAMPLES + 1 to SAMPLES + 2 clock cycles. It powers up high, as an idle bus is.

`timescale 1ns / 1ps
`default_nettype none

module vdb_filter #(
    // One more than the samples that the longest spike can cover; at least 2.
    parameter integer SAMPLES = 3
) (
    input  wire clk_i,
    input  wire line_i,
    output wire line_o
);
  reg               unsettled_q = 1'b1;
  reg [SAMPLES-1:0] history_q = {SAMPLES{1'b1}};
  reg               line_q = 1'b1;

  always @(posedge clk_i) begin
    unsettled_q <= line_i;
    history_q   <= {history_q[SAMPLES-2:0], unsettled_q};
    if (&history_q) line_q <= 1'b1;
    else if (~|history_q) line_q <= 1'b0;
  end

  assign line_o = line_q;
endmodule

`default_nettype wire
