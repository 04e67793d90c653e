"""One look at a file or folder in the hot folder, without disturbing whoever is writing it."""

import fcntl
import os
import signal
import stat
import sys
import time
from pathlib import Path

from pclprint.spool.arrivals import DOWNLOADING, Sighting, is_temporary
from pclprint.spool.folders import contents

_REMOTE_KINDS = ("nfs", "cifs", "smb", "fuse", "9p", "ceph", "afs", "virtiofs", "vboxsf")
_CLEAN_ENDINGS = (b"\n", b"\r", b"\x1a", b"\n\0", b"\r\0", b">")
_TAIL_BYTES = 64


def sight(path: Path, *, local: bool) -> Sighting | None:
    """None if it has gone, or is a folder with nothing in it yet. `local` is `is_local` of its folder."""
    try:
        entries = contents(path)
    except OSError:
        return None
    files = [(entry, status) for entry, status in entries if not stat.S_ISDIR(status.st_mode)]
    if all(is_temporary(entry.name) for entry, _ in files) and os.access(path, os.R_OK):
        return None
    looks = [(entry, *_look(entry, local)) for entry, status in files if stat.S_ISREG(status.st_mode)]
    holders = {held for _, held, _ in looks}
    changed = max(status.st_ctime for _, status in entries)
    top = entries[0][1]
    return Sighting(
        signature=_signature(entries),
        held=True if True in holders else None if None in holders else False,
        ragged=any(ragged and not is_temporary(entry.name) for entry, _, ragged in looks),
        awaited=any(entry.suffix.lower() in DOWNLOADING for entry, _ in files),
        age=max(0, time.time() - changed) if local else 0,  # a server's clock may be anywhere
        backdated=top.st_ctime - top.st_mtime if stat.S_ISREG(top.st_mode) else 0,
    )


def is_unchanged(path: Path, sighting: Sighting) -> bool:
    try:
        return _signature(contents(path)) == sighting.signature
    except OSError:
        return False


def is_local(folder: Path) -> bool:
    """Whether a folder is known to be on a disk of this machine."""
    device = folder.stat().st_dev
    try:
        mounts = Path("/proc/self/mountinfo").read_text(errors="replace").splitlines()
    except OSError:
        return False
    number = f"{os.major(device)}:{os.minor(device)}"
    return not any(line.split()[2] == number and line.partition(" - ")[2].startswith(_REMOTE_KINDS) for line in mounts)


def _signature(entries: list[tuple[Path, os.stat_result]]) -> int:
    return hash(tuple((s.st_ino, s.st_size, s.st_mtime_ns, s.st_ctime_ns) for _, s in entries))


def _look(path: Path, local: bool) -> tuple[bool | None, bool]:
    """Whether a file is held open for writing, and whether it ends raggedly."""
    try:
        descriptor = os.open(path, os.O_RDONLY | os.O_NOFOLLOW | os.O_NONBLOCK | os.O_NOCTTY)
    except BlockingIOError:
        return True, False  # a file server holds a write lease for its client
    except OSError:
        return None, False
    try:
        tail = os.pread(descriptor, _TAIL_BYTES, max(0, os.fstat(descriptor).st_size - _TAIL_BYTES))
        return _is_held(descriptor) if local else None, not tail.rstrip(b" \t").endswith(_CLEAN_ENDINGS)
    except OSError:
        return None, False
    finally:
        os.close(descriptor)


def _is_held(descriptor: int) -> bool | None:
    """Linux refuses a read lease on a file that anyone has open for writing. Closing the file gives the lease back."""
    if sys.platform != "linux":
        return None
    try:
        # A writer arriving during the lease raises a signal. The usual one, SIGIO, would kill the daemon.
        fcntl.fcntl(descriptor, fcntl.F_SETSIG, signal.SIGURG)
        fcntl.fcntl(descriptor, fcntl.F_SETLEASE, fcntl.F_RDLCK)
    except BlockingIOError:
        return True
    except OSError:
        return None  # someone else's file, and we lack CAP_LEASE
    return False
