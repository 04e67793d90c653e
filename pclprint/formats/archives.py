"""ZIP archives, taken as folders. A member's name is never used as a path, so none can lead anywhere."""

import lzma
import re
import zipfile
import zlib
from typing import BinaryIO, cast

from pclprint import limits
from pclprint.errors import InputError, LimitError
from pclprint.formats.inputs import Tree, copied, is_clutter
from pclprint.formats.textfile import TextFile

_ENCRYPTED = 1  # a member's flag


def unpacked(archive: TextFile) -> Tree:
    try:
        with zipfile.ZipFile(archive.path) as opened:
            return _members(opened, archive.name)
    except (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, ValueError):
        raise InputError("this is a ZIP archive that is damaged or cut off", archive.name) from None
    except NotImplementedError:
        raise InputError("this ZIP archive is packed in a way that we cannot read; unpack it", archive.name) from None
    except OSError as error:
        raise InputError(f"this ZIP archive cannot be unpacked: {error.strerror or error}", archive.name) from None


def _members(archive: zipfile.ZipFile, name: str) -> Tree:
    members = archive.infolist()
    if len(members) > limits.FOLDER_FILES:
        raise LimitError(f"the archive holds more than the limit of {limits.FOLDER_FILES} files", name)
    if sum(member.file_size for member in members) > limits.FILE_BYTES:
        raise LimitError(f"unpacked, the archive is larger than the limit of {limits.FILE_BYTES >> 20} MB", name)
    tree: Tree = {}
    for member in members:
        place = tuple(step for step in re.split(r"[/\\]", member.filename) if step not in ("", ".", ".."))
        if member.is_dir() or not place or any(map(is_clutter, place)):
            continue
        shown = "/".join((name, *place))
        if len(place) > limits.FOLDER_DEPTH:
            raise LimitError(f"folders lie deeper than the limit of {limits.FOLDER_DEPTH}", shown)
        if member.flag_bits & _ENCRYPTED:
            raise InputError("this ZIP archive is encrypted; unpack it first", name)
        if place in tree:
            raise InputError("the archive holds two files of this name", shown)
        with archive.open(member) as content:
            tree[place] = copied(cast(BinaryIO, content), shown, member.file_size)
    if not tree:
        raise InputError("the archive is empty", name)
    return tree
