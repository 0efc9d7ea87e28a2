"""cocotb tests of vdb_spi. VDB_PLAN holds the read command and the codes of the frame's data bits."""

import json
import os
import random

import cocotb
from cocotb.triggers import Timer


async def frame(dut, mode, command, bits):
    """Clocks `bits` bits and returns the code at each one's sampling edge."""
    codes = []
    dut.sck_i.value = mode == 3
    await Timer(50, "ns")
    dut.cs_ni.value = 0
    await Timer(50, "ns")
    for n in range(bits):
        dut.sck_i.value = 0
        dut.sdi_i.value = command >> (7 - n % 8) & 1
        await Timer(50, "ns")
        codes.append(int(dut.code_o.value))
        dut.sck_i.value = 1
        await Timer(50, "ns")
    dut.sck_i.value = mode == 3
    await Timer(50, "ns")
    dut.cs_ni.value = 1
    await Timer(50, "ns")
    return codes


@cocotb.test
@cocotb.parametrize(mode=[0, 3])
async def only_the_data_of_the_read_command_is_adapted(dut, mode):
    plan = json.loads(os.environ["VDB_PLAN"])
    nominal, table, read = plan["nominal"], plan["codes"], plan["command"]
    rng = random.Random(mode)
    dut.load_i.value = dut.load_clk_i.value = dut.cs_ni.value = dut.rst_i.value = 0
    await Timer(50, "ns")
    dut.cs_ni.value = dut.rst_i.value = 1
    await Timer(50, "ns")
    dut.rst_i.value = 0
    for _ in range(200):
        command = rng.choice([read, read ^ 1 << rng.randrange(8)])
        dut.adapt_i.value = adapt = rng.random() < 0.9
        bits = rng.randint(1, 2 * len(table) + 16)
        matches = adapt and (command ^ read) & ~0x40 == 0
        expected = [nominal] * 8 + (table if matches else []) + [nominal] * bits
        assert await frame(dut, mode, command, bits) == expected[:bits]
        assert dut.code_o.value == nominal
