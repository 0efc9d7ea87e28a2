// Turns SCL and SDA into events: edges, START and STOP for one cycle each, and
// stall_o for as long as the bus stands still.
//
// A sender may move SDA the moment SCL starts to fall, so SDA can appear to move
// first. An SDA edge is therefore a START or STOP only if SCL outlasts it:
//
//   SCL      ~~~~~~~~~~~~~~~\____      ~~~~~~\______
//   SDA      ~~~\________________      ~~~~\________
//               |<-bridge->|
//   start_o  _______________^____      _____________

`timescale 1ns / 1ps
`default_nettype none

module vdb_i2c_events #(
    parameter integer CLOCK_HZ = 39750000,
    // The SCL frequency that the tables were made for.
    parameter integer BUS_HZ = 400000,
    // SCL has stalled after this long low, or after two of its periods high.
    parameter integer STALL_US = 25000
) (
    input  wire clk_i,
    input  wire scl_i,
    input  wire sda_i,
    output wire scl_o,    // filtered; still high in the cycle of fall_o
    output wire sda_o,    // filtered
    output wire rise_o,
    output wire fall_o,
    output reg  start_o = 1'b0,
    output reg  stop_o = 1'b0,
    output reg  stall_o = 1'b0
);
  // From the I2C specification: the longest spike, and the longest fall of SCL.
  localparam integer SPIKE_NS = 50;
  localparam integer BRIDGE_NS = BUS_HZ > 400000 ? 120 : 300;

  localparam integer CLOCK_KHZ = CLOCK_HZ / 1000;
  localparam integer SAMPLES = SPIKE_NS * CLOCK_KHZ / 1000000 + 2;
  localparam integer BRIDGE = BRIDGE_NS * CLOCK_KHZ / 1000000 + 1;
  localparam integer HIGH_LIMIT = 2 * CLOCK_HZ / BUS_HZ;
  localparam integer LOW_LIMIT = STALL_US * (CLOCK_HZ / 1000000 + 1);
  localparam integer TIMER_BITS = $clog2(LOW_LIMIT + HIGH_LIMIT);

  wire scl;
  reg  scl_q = 1'b1;
  reg  sda_q = 1'b1;

  vdb_filter #(.SAMPLES(SAMPLES)) u_scl (.clk_i(clk_i), .line_i(scl_i), .line_o(scl));
  vdb_filter #(.SAMPLES(SAMPLES)) u_sda (.clk_i(clk_i), .line_i(sda_i), .line_o(sda_o));

  assign scl_o  = scl_q;
  assign rise_o = scl && !scl_q;
  assign fall_o = !scl && scl_q;

  // One bit walks along bridge_q from the latest SDA edge for as long as SCL stays high.
  reg [BRIDGE-1:0] bridge_q = 0;

  always @(posedge clk_i) begin
    scl_q <= scl;
    sda_q <= sda_o;
    if (!scl || !scl_q) bridge_q <= 0;
    else if (sda_o != sda_q) bridge_q <= 1;
    else bridge_q <= bridge_q << 1;
    start_o <= bridge_q[BRIDGE-1] && scl && !sda_q;
    stop_o  <= bridge_q[BRIDGE-1] && scl && sda_q;
  end

  // Counts down from each SCL edge, and rests once its top bit shows that it has run out.
  reg [TIMER_BITS:0] timer_q = 0;

  always @(posedge clk_i) begin
    if (scl != scl_q) timer_q <= scl ? HIGH_LIMIT[TIMER_BITS:0] : LOW_LIMIT[TIMER_BITS:0];
    else if (!timer_q[TIMER_BITS]) timer_q <= timer_q - 1'b1;
    stall_o <= timer_q[TIMER_BITS] && scl == scl_q;
  end
endmodule

`default_nettype wire
