// vdb_top on an open-drain bus, with the faults that the tests can put between the two.

`timescale 1ns / 1ps
`default_nettype none

module harness #(
    parameter integer CODE_BITS = 4,
    parameter integer STALL_US = 100
) (
    input  wire                 rst,
    input  wire                 master_scl,
    input  wire                 master_sda,
    input  wire [3:0]           devices_scl,
    input  wire [3:0]           devices_sda,
    input  wire                 stretch,
    /* verilator lint_off UNUSEDSIGNAL */
    input  wire [31:0]          scl_fall_ns,
    /* verilator lint_on UNUSEDSIGNAL */
    input  wire [31:0]          sda_rise_ns,
    input  wire                 scl_spike,
    input  wire                 sda_spike,
    input  wire                 cfg_cs_n,
    input  wire                 cfg_sck,
    input  wire                 cfg_sdi,
    // The lines as the master and the devices see them.
    output wire                 scl,
    output wire                 sda,
    output wire                 late_scl,
    output wire [CODE_BITS-1:0] code,
    output wire [CODE_BITS-1:0] bank,
    output wire                 pot_cs_n,
    output wire                 pot_sck,
    output wire                 pot_sdi
);
  reg  clk = 1'b0;
  wire late_sda;

  initial forever #12.579 clk = !clk;

  assign scl = master_scl && &devices_scl && !stretch;
  assign sda = master_sda && &devices_sda;
  assign #(0.001, scl_fall_ns) late_scl = scl;
  assign #(sda_rise_ns, 0.001) late_sda = sda;

  vdb_top #(.STALL_US(STALL_US)) dut (
      .clk_i(clk), .rst_i(rst), .scl_i(late_scl ^ scl_spike), .sda_i(late_sda ^ sda_spike),
      .cfg_cs_ni(cfg_cs_n), .cfg_sck_i(cfg_sck), .cfg_sdi_i(cfg_sdi),
      .code_o(code), .bank_o(bank), .pot_cs_no(pot_cs_n), .pot_sck_o(pot_sck), .pot_sdi_o(pot_sdi)
  );
endmodule

`default_nettype wire
