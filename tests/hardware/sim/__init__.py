"""Modules that run inside the simulator."""
