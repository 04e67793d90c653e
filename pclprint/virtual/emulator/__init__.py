"""The virtual printer as a device to connect to, with the faults of a real one."""

from pclprint.virtual.emulator.device import Emulator
from pclprint.virtual.emulator.setup import FAULTS, Behaviour, EmulatedJob

__all__ = ["FAULTS", "Behaviour", "EmulatedJob", "Emulator"]
