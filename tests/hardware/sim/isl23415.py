"""An ISL23415 that fails the test when the serial timing of datasheet FN7780 is broken."""

from functools import cache

import cocotb

from .trace import Trace, now

HALF_SCK_NS = 100  # 5 MHz
LEAD_NS = LAG_NS = 250
CS_HIGH_NS = 2000
# Stricter than any SPI part: data is steady for the whole of SCK's high half and 50 ns before.
SETUP_NS = 50


class Isl23415:
    def __init__(self, cs_n, sck, sdi):
        self.cs_n, self.sck, self.sdi = cs_n, sck, sdi
        self.wiper = Trace("the wiper", 0x80)
        self.control = None
        self.frames = 0
        self.bits = []
        self.cs_at = self.sck_at = self.sdi_at = float("-inf")

    def watch(self):
        for watch in (self.watch_cs, self.watch_sck, self.watch_sdi):
            cocotb.start_soon(watch())

    async def watch_cs(self):
        while True:
            await self.cs_n.value_change
            assert not self.sck.value, "CS moved with SCK high"
            if self.cs_n.value:
                assert now() - self.sck_at >= LAG_NS, "CS lag"
                self.execute()
            else:
                assert now() - self.cs_at >= CS_HIGH_NS, "CS high time"
            self.cs_at = now()

    async def watch_sck(self):
        while True:
            await self.sck.value_change
            assert not self.cs_n.value, "SCK moved with CS high"
            assert now() - self.sck_at >= HALF_SCK_NS, "SCK above 5 MHz"
            assert now() - self.cs_at >= LEAD_NS, "CS lead"
            if self.sck.value:
                assert now() - self.sdi_at >= SETUP_NS, "data set-up"
                self.bits.append(int(self.sdi.value))
            self.sck_at = now()

    async def watch_sdi(self):
        while True:
            await self.sdi.value_change
            assert not self.sck.value, "data hold"
            self.sdi_at = now()

    def execute(self):
        assert self.bits, "an empty frame"
        assert len(self.bits) % 16 == 0, f"a frame of {len(self.bits)} bits"
        self.frames += len(self.bits) // 16
        instruction, data = divmod(int("".join(map(str, self.bits[-16:])), 2), 256)
        self.bits = []
        if instruction == 0x60:
            self.control = data
        else:
            assert instruction == 0xC0, f"unknown instruction {instruction:#x}"
            assert self.control == 0x40, "the wiper was written before the control register"
            self.wiper.add(data)


@cache
def potentiometer(dut):
    """The one part on the board, which keeps its registers from one test to the next."""
    return Isl23415(dut.pot_cs_n, dut.pot_sck, dut.pot_sdi)
