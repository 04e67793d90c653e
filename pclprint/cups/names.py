"""What IPP and CUPS call our formats, papers and trays."""

from typing import NamedTuple

PCL_TYPE = "application/vnd.hp-PCL"
ANY_TYPE = "application/octet-stream"
MUSIC_TYPES = (
    "application/x-musedata-page",
    "application/x-musedata-linear",
    "application/x-musedata",
    "application/x-humdrum",
    "application/vnd.recordare.musicxml+xml",
    "application/vnd.recordare.musicxml",
    "application/mei+xml",
)


class Paper(NamedTuple):
    ipp: str
    ppd: str
    label: str
    width: int
    """Hundredths of a millimetre, as IPP measures."""
    height: int


PAPERS = {
    "letter": Paper("na_letter_8.5x11in", "Letter", "US Letter", 21590, 27940),
    "a4": Paper("iso_a4_210x297mm", "A4", "A4", 21000, 29700),
    "legal": Paper("na_legal_8.5x14in", "Legal", "US Legal", 21590, 35560),
    "a3": Paper("iso_a3_297x420mm", "A3", "A3", 29700, 42000),
    "ledger": Paper("na_ledger_11x17in", "Tabloid", "Ledger (11 x 17 in)", 27940, 43180),
}


class Tray(NamedTuple):
    ipp: str
    ppd: str
    label: str


TRAYS = {
    "auto": Tray("auto", "Auto", "Automatic"),
    "main": Tray("main", "Upper", "Main tray"),
    "manual": Tray("manual", "Manual", "Manual feed"),
    "lower": Tray("bottom", "Lower", "Lower tray"),
    "large-capacity": Tray("large-capacity", "LargeCapacity", "Large-capacity tray"),
}


class Duplex(NamedTuple):
    ppd: str
    label: str


SIDES = {
    "one-sided": Duplex("None", "One-sided"),
    "two-sided-long-edge": Duplex("DuplexNoTumble", "Two-sided, long edge"),
    "two-sided-short-edge": Duplex("DuplexTumble", "Two-sided, short edge"),
}
