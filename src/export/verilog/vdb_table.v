// The sensors' tables, in block RAM: one code for each slot of each sensor's read.
//
// code_o is the entry for sensor_i and slot_i three cycles later, or the nominal
// code where the slot lies past the end of that sensor's table.

`timescale 1ns / 1ps
`default_nettype none

module vdb_table #(
    parameter integer SENSORS = 1,
    parameter integer SENSOR_BITS = 1,
    parameter integer CODE_BITS = 8,
    // The contents at power-up, as in vdb_top.
    parameter integer SLOTS = 9,
    parameter [SENSORS*SLOTS*CODE_BITS-1:0] TABLES = 0
) (
    input  wire                   clk_i,
    input  wire [SENSOR_BITS-1:0] sensor_i,
    input  wire [8:0]             slot_i,
    output reg  [CODE_BITS-1:0]   code_o = 0,
    // From vdb_config.
    input  wire [CODE_BITS-1:0]   nominal_i,
    input  wire [8*SENSORS-1:0]   lengths_i,
    input  wire                   write_i,
    input  wire [SENSOR_BITS+7:0] write_entry_i,
    input  wire [CODE_BITS-1:0]   write_code_i
);
  // Tables are loaded with adaptation off, so a read that meets a write may return anything.
  (* no_rw_check *) reg [CODE_BITS-1:0] codes[0:(256<<SENSOR_BITS)-1];

  integer s, slot;
  initial begin
    for (s = 0; s < SENSORS; s = s + 1) begin
      for (slot = 0; slot < SLOTS; slot = slot + 1) begin
        codes[256*s+slot] = TABLES[((SENSORS-s)*SLOTS-1-slot)*CODE_BITS+:CODE_BITS];
      end
    end
  end

  reg [SENSOR_BITS-1:0] sensor_q = 0;
  reg [8:0]             slot_q = 0;
  reg [7:0]             length_q = 0;
  reg [CODE_BITS-1:0]   entry_q;
  reg                   inside_q = 1'b0;

  always @(posedge clk_i) begin
    if (write_i) codes[write_entry_i] <= write_code_i;

    sensor_q <= sensor_i;
    slot_q   <= slot_i;
    length_q <= lengths_i[8*sensor_i+:8];

    entry_q  <= codes[{sensor_q, slot_q[7:0]}];
    inside_q <= slot_q < {1'b0, length_q};

    code_o   <= inside_q ? entry_q : nominal_i;
  end
endmodule

`default_nettype wire
