# make sim        runs the self-checking testbenches (Icarus Verilog)
# make bitstream  builds build/vdb.bin for the iCEBreaker (Yosys, nextpnr, IceStorm)
# make flash      writes it to the board
# make lint       runs Verilator with every warning on
# make spice      compares the model with a circuit simulation (ngspice); I2C channels only

SOURCES := $(filter-out %_tb.v,$(wildcard vdb_*.v))
# nextpnr fails if the design cannot run at the PLL's frequency.
CLOCK_MHZ := 39.75

.PHONY: all sim bitstream flash lint spice clean
.DELETE_ON_ERROR:

all: sim bitstream

sim: build/vdb_core_tb.vvp build/vdb_top_tb.vvp
	vvp -n build/vdb_core_tb.vvp
	vvp -n build/vdb_top_tb.vvp

bitstream: build/vdb.bin

flash: build/vdb.bin
	iceprog $<

lint:
	for top in vdb_core vdb_spi vdb_top vdb_icebreaker; do \
	    verilator --lint-only -Wall --default-language 1364-2005 --top-module $$top $(SOURCES) || exit; \
	done

spice:
	for netlist in $(wildcard *.cir); do ngspice -b $$netlist || exit; done

clean:
	rm -rf build

build:
	mkdir -p $@

build/%.vvp: %.v $(SOURCES) | build
	iverilog -g2005 -Wall -s $* -o $@ $^

build/vdb.json: $(SOURCES) | build
	yosys -q -l build/yosys.log -w 'tri-state' \
	    -p 'read_verilog -DICE40 $^; synth_ice40 -top vdb_icebreaker -json $@'

build/vdb.asc: build/vdb.json icebreaker.pcf
	nextpnr-ice40 --quiet --log build/nextpnr.log --up5k --package sg48 --freq $(CLOCK_MHZ) \
	    --json $< --pcf icebreaker.pcf --asc $@
	@grep 'Max frequency' build/nextpnr.log | tail -n 1

build/vdb.bin: build/vdb.asc
	icepack $< $@
