// Drives an ISL23415 potentiometer so that its wiper follows code_i.
//
// A write takes longer than a slot's low half, but acts only as CS rises. So the
// coming code is shifted in early, and CS rises when code_i becomes that code:
//
//   code_i   A                                  | B
//   ahead_i  A | B                               | C
//   cs_no    ~~~\________________________________/~~~~~~~~\_______
//   sck_o    ______/\/\/\ 0xC0, B /\/\/\____________________/\/\/\
//                |<lead>|             |<lag, wait>|<-high->|
//
// If the read ends first, another frame is shifted in over the waiting one, as in
// a daisy chain, so a code that was never due never reaches the wiper.
//
// The driver starts when the first reset ends, and a later one does not stop it:
// raising CS in mid-frame would make the part act on half an instruction.

`timescale 1ns / 1ps
`default_nettype none

module vdb_isl23415 #(
    parameter integer CLOCK_HZ = 39750000
) (
    input  wire       clk_i,
    input  wire       rst_i,
    input  wire [7:0] code_i,
    input  wire [7:0] ahead_i,  // the next code, or code_i; must not move on before code_i does
    output reg        cs_no = 1'b1,
    output reg        sck_o = 1'b0,
    output wire       sdi_o
);
  function integer cycles(input integer ns);
    cycles = (ns * ((CLOCK_HZ + 999) / 1000) + 999999) / 1000000;
  endfunction

  // Datasheet FN7780, for a logic supply of 1.7 V or more. The timer takes two cycles to run out.
  localparam integer HALF_SCK = cycles(100) - 2;
  localparam integer LEAD_LAG = cycles(250) - 2;
  localparam integer CS_HIGH = cycles(2000) - 2;
  localparam integer TIMER_BITS = $clog2(CS_HIGH + 1);
  localparam [15:0] NORMAL_OPERATION = 16'h6040;
  localparam [7:0] WRITE_WIPER = 8'hC0;

  reg       awake_q = 1'b0;
  reg       configured_q = 1'b0;  // the control register has been written
  reg       known_q = 1'b0;       // the wiper has been written
  reg [7:0] wiper_q = 0;
  reg [7:0] staged_q = 0;         // the code in the last frame

  reg [15:0]         frame_q = 0;
  reg [3:0]          sent_q = 0;
  reg                shifting_q = 1'b0;
  reg [TIMER_BITS:0] timer_q = CS_HIGH[TIMER_BITS:0];

  assign sdi_o = frame_q[15];

  // The comparisons are registered; every state lasts long enough for them to settle.
  reg [7:0] target_q = 0;
  reg       stale_q = 1'b0;
  reg       due_q = 1'b0;

  always @(posedge clk_i) begin
    awake_q  <= awake_q || !rst_i;
    target_q <= known_q && code_i == wiper_q ? ahead_i : code_i;
    stale_q  <= !known_q || target_q != staged_q;
    due_q    <= !configured_q || code_i == staged_q;
  end

  always @(posedge clk_i) begin
    if (!timer_q[TIMER_BITS]) begin
      if (awake_q) timer_q <= timer_q - 1'b1;
    end else if (shifting_q) begin
      sck_o   <= !sck_o;
      timer_q <= HALF_SCK[TIMER_BITS:0];
      if (sck_o) begin
        frame_q <= frame_q << 1;
        sent_q  <= sent_q + 1'b1;
        if (&sent_q) begin
          shifting_q <= 1'b0;
          timer_q    <= LEAD_LAG[TIMER_BITS:0];
        end
      end
    end else if (!cs_no && due_q) begin
      cs_no        <= 1'b1;
      timer_q      <= CS_HIGH[TIMER_BITS:0];
      configured_q <= 1'b1;
      known_q      <= configured_q;
      wiper_q      <= staged_q;
    end else if (stale_q) begin
      cs_no      <= 1'b0;
      timer_q    <= LEAD_LAG[TIMER_BITS:0];
      shifting_q <= 1'b1;
      frame_q    <= configured_q ? {WRITE_WIPER, target_q} : NORMAL_OPERATION;
      staged_q   <= target_q;
    end
  end
endmodule

`default_nettype wire
