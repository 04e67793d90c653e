"""Whether the MuseData headers in a dropped folder show that some of its parts have still to come."""

import os
import re
import stat
from collections import Counter, defaultdict
from pathlib import Path

from pclprint import limits
from pclprint.spool.arrivals import is_temporary
from pclprint.spool.folders import contents

_PLACE = re.compile(rb"[\r\n](\w{1,20}): *part +(\d{1,4}) +of +(\d{1,4})\b", re.IGNORECASE)


def lacks_parts(folder: Path) -> bool:
    """Each folder below is judged alone, by the group `score`, or else by whether any group is whole."""
    groups: defaultdict[Path, defaultdict[tuple[bytes, int], Counter[int]]] = defaultdict(lambda: defaultdict(Counter))
    room = limits.SOURCE_BYTES
    try:
        for path, status in contents(folder)[: limits.FOLDER_FILES]:
            if stat.S_ISREG(status.st_mode) and not is_temporary(path.name) and status.st_size <= room:
                room -= status.st_size
                with os.fdopen(os.open(path, os.O_RDONLY | os.O_NOFOLLOW | os.O_NONBLOCK), "rb") as file:
                    for group, place, size in _PLACE.findall(file.read(status.st_size).replace(b"\0", b"")):
                        groups[path.parent][group.lower(), int(size)][int(place)] += 1
    except OSError:
        return False  # conversion reports what cannot be read
    for claims in groups.values():
        whole = {key: _is_whole(places, key[1]) for key, places in claims.items()}
        of_score = [is_whole for (group, _), is_whole in whole.items() if group == b"score"]
        if not (all(of_score) if of_score else any(whole.values())):
            return True
    return False


def _is_whole(places: Counter[int], size: int) -> bool:
    """Several movements in one folder claim each place several times, and equally often."""
    counts = {places[place] for place in range(1, size + 1)}
    return len(counts) <= 1 and 0 not in counts
