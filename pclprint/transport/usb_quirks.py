"""USB printers that need special care, by vendor and product number."""

from typing import NamedTuple


class Quirks(NamedTuple):
    release_delay: float = 0.0
    """Seconds to keep the interface after the last byte, without which the last page is lost."""
    one_way: bool = False
    reattach: bool = True
    """Whether the kernel's driver may be given the interface back."""


_SLOW_TO_FINISH = Quirks(release_delay=1.0)

QUIRKS = {
    (0x03F0, 0x0C17): _SLOW_TO_FINISH,  # LaserJet 1010
    (0x03F0, 0x0E17): _SLOW_TO_FINISH,  # LaserJet 1015
    (0x03F0, 0x0F17): _SLOW_TO_FINISH,  # LaserJet 1150
    (0x03F0, 0x1017): _SLOW_TO_FINISH,  # LaserJet 1300
    (0x03F0, 0x1117): _SLOW_TO_FINISH,  # LaserJet 1300n
    (0x03F0, 0x1D17): _SLOW_TO_FINISH,  # LaserJet 1320
    (0x03F0, 0x1E17): _SLOW_TO_FINISH,  # LaserJet 1160
    (0x067B, 0x2305): Quirks(one_way=True, reattach=False),  # Prolific PL2305 parallel adapter
    (0x1A86, 0x7584): Quirks(reattach=False),  # QinHeng CH340S parallel adapter
}
