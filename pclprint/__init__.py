"""An HP PCL printer driver and spooler for music."""

__version__ = "0.1.0"
