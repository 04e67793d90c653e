"""The IEEE 1284 device ID, by which a USB printer gives its name and its languages."""

from typing import NamedTuple

from pclprint.errors import printable


class DeviceId(NamedTuple):
    make: str = ""
    model: str = ""
    serial: str = ""
    languages: tuple[str, ...] = ()


def read_device_id(data: bytes) -> DeviceId:
    """`data` starts with its own length, big-endian by the standard, though some devices swap the bytes."""
    lengths = (int.from_bytes(data[:2], "big"), int.from_bytes(data[:2], "little"))
    length = len(data) if len(data) in lengths else next((n for n in lengths if 2 < n <= len(data)), len(data))
    return parse_device_id(data[2:length])


def parse_device_id(text: bytes) -> DeviceId:
    pairs = (item.partition(":") for item in text.decode("latin-1").strip("\0").split(";"))
    fields = {key.strip().upper(): printable(value.strip()) for key, _, value in pairs}

    def field(*keys: str) -> str:
        return next((fields[key] for key in keys if fields.get(key)), "")

    languages = tuple(filter(None, map(str.strip, field("CMD", "COMMAND SET").split(","))))
    return DeviceId(field("MFG", "MANUFACTURER"), field("MDL", "MODEL"), field("SERIALNUMBER", "SERN", "SN"), languages)


def cups_names(make: str, model: str) -> tuple[str, str]:
    """Make and model as CUPS puts them in a URI."""
    short = {"hewlett-packard": "HP", "lexmark international": "Lexmark"}.get(make.lower(), make)
    for prefix in (make, short):
        if prefix and model.lower().startswith(f"{prefix.lower()} "):
            model = model[len(prefix) :].strip()
    return short, model
