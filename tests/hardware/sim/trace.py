"""What a signal did, kept so that it can be checked slot by slot afterwards."""

from bisect import bisect_right

import cocotb
from cocotb.simtime import get_sim_time


def now():
    return get_sim_time("ns")


class Trace:
    def __init__(self, name, value):
        self.name = name
        self.times = [now()]
        self.values = [value]

    @classmethod
    def of(cls, name, signal, read=int):
        trace = cls(name, read(signal.value))

        async def follow():
            while True:
                await signal.value_change
                trace.add(read(signal.value))

        cocotb.start_soon(follow())
        return trace

    def add(self, value):
        if self.times[-1] == now():
            self.values[-1] = value
        else:
            self.times.append(now())
            self.values.append(value)

    def check(self, start, end, expected, spike_ns=0):
        """The signal is `expected` from `start` to `end`, but for pulses of up to `spike_ns`."""
        index = bisect_right(self.times, start) - 1
        while index < len(self.times) and self.times[index] < end:
            since, value = self.times[index], self.values[index]
            until = self.times[index + 1] if index + 1 < len(self.times) else float("inf")
            assert value == expected or until - since <= spike_ns, (
                f"{self.name} is {value} from {since} ns; expected {expected} from {start} to {end} ns"
            )
            index += 1
