// Algorithm 1 as the paper writes it, with its two states, beside vdb_core.
// Every input is free, so the proof covers any order of clock edges, loads and resets.

`default_nettype none

module core_proof #(
    parameter integer L = 8,
    parameter integer LOADABLE = 1,
    parameter [8*L+7:0] TABLE = 0
) (
    input wire rst, abort, scl, start, load_clk, load,
    input wire [$clog2(L+1)-1:0] load_index,
    input wire [7:0] load_code
);
  wire [7:0] code;

  vdb_core #(.WORD_BITS(L), .CODE_BITS(8), .LOADABLE(LOADABLE), .TABLE(TABLE)) dut (
      .rst_i(rst), .abort_i(abort), .scl_i(scl), .start_i(start), .code_o(code),
      .load_clk_i(load_clk), .load_i(load), .load_index_i(load_index), .load_code_i(load_code)
  );

  localparam S0 = 1'b0, S1 = 1'b1;
  reg       state;
  reg [7:0] i;
  wire      to_start = rst || abort;

  always @(negedge scl or posedge to_start) begin
    if (to_start) {state, i} <= {S0, 8'd0};
    else if (state == S0) begin
      if (start) {state, i} <= {S1, i + 8'd1};
    end else if (i < L) i <= i + 8'd1;
    else if (i == L) {state, i} <= {S0, 8'd0};
  end

  reg [8*L+7:0] r;
  integer n;

  always @(posedge load_clk or posedge rst) begin
    if (rst) for (n = 0; n <= L; n = n + 1) r[8*n+:8] <= TABLE[8*(L-n)+:8];
    else if (LOADABLE && load && load_index <= L) r[8*load_index+:8] <= load_code;
  end

  // Flattening joins these to the core's own signals, which the induction has to know about.
  (* hierconn *) wire [$clog2(L+1)-1:0] \dut.index_q ;
  (* hierconn *) wire [8*L+7:0] \dut.registers ;

  always @* begin
    if ($initstate) assume (rst);
    assert (code == r[8*i+:8]);
    assert (i <= L && (state == S0) == (i == 0));
    assert (\dut.index_q == i && \dut.registers == r);
  end
endmodule

`default_nettype wire
