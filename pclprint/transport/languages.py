"""Whether a printer takes our PCL, judged from the languages that it lists and from its quirks."""

import re
from typing import NamedTuple

from pclprint.errors import DeviceError
from pclprint.transport.quirks import quirks_of

_SURELY_PCL = re.compile(r"PCL[456]")
_INKJET = re.compile(r"PCL3|DWPCL|DESKJET")
_ONLY_THE_NAME = re.compile(r"PCLXL|PCLM|PCL3|DWPCL")


class Identity(NamedTuple):
    model: str = ""
    languages: tuple[str, ...] = ()
    usb: tuple[int, int] | None = None
    """Vendor and product number."""

    @property
    def speaks_pcl(self) -> bool | None:
        quirks = quirks_of(self.model, self.usb)
        if quirks.speaks_pcl is not None or not self.languages:
            return quirks.speaks_pcl
        names = ["".join(filter(str.isalnum, language.upper())) for language in self.languages]
        if any(map(_SURELY_PCL.search, names)):
            return True
        bare = any("PCL" in name and not _ONLY_THE_NAME.search(name) for name in names)
        # No inkjet has PCL XL without PCL 5.
        is_inkjet = (quirks.inkjet or any(map(_INKJET.search, names))) and "PCLXL" not in names
        return bare and not is_inkjet

    def require_pcl(self) -> None:
        if self.speaks_pcl is False:
            only = f", only {', '.join(self.languages)}" if self.languages else ""
            raise DeviceError(
                f"{self.model or 'the printer'} does not speak PCL 4 or 5{only}: "
                "make a PDF (`pclprint convert FILE -o music.pdf`) and print that with the printer's own driver. "
                "If you know that it does, add the option pcl=yes to its URI"
            )
