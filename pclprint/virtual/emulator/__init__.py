"""The virtual printer as a device to connect to, with the habits and the faults of real ones.

    port (`tcp` or `terminal`) -bytes-> `printer` -sides-> `engine` -> a folder for each job

The port takes bytes as fast as there is room. The printer interprets them, answers PJL and keeps each job's record; it
reads ahead of the paper. The engine puts out sheets, reports them and suffers the faults. One thread, in `device`,
runs all three. `setup` has what a user can choose. For LPD and IPP, `printserver` stands before the TCP port.
"""

from pclprint.virtual.emulator.device import Emulator
from pclprint.virtual.emulator.setup import FAULTS, Behaviour, EmulatedJob

__all__ = ["FAULTS", "Behaviour", "EmulatedJob", "Emulator"]
