"""Helpers for tests in every folder."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image

ROOT = Path(__file__).parent.parent
PCLPRINT = [sys.executable, "-m", "pclprint"]
CORPUS = Path(os.environ["PCLPRINT_CORPUS"]).resolve() if os.environ.get("PCLPRINT_CORPUS") else None
PEERS = ("gpcl6", "muse2ps")


def corpus_files(pattern):
    """Parameters for a test over the corpus; without one, the test skips."""
    if CORPUS is None:
        return [pytest.param(None, marks=pytest.mark.skip(reason="PCLPRINT_CORPUS is not set"))]
    paths = sorted(CORPUS.glob(pattern))
    assert paths, f"nothing in {CORPUS} matches {pattern}"
    return [pytest.param(path, id=path.name) for path in paths]


def corpus_path(name):
    if CORPUS is None:
        pytest.skip("PCLPRINT_CORPUS is not set")
    return CORPUS / name


def program(name):
    """The path of a system program. Without it the test skips, but in CI only for the optional peers."""
    path = shutil.which(name) or shutil.which(name, path="/usr/sbin:/sbin")
    if path is None:
        if os.environ.get("CI") and name not in PEERS:
            pytest.fail(f"{name} must be installed in CI")
        pytest.skip(f"{name} is not installed")
    return path


def mount_namespace(folder):
    """The words that run a command in a mount namespace of its own. The test skips if it cannot mount on `folder`."""
    unshare = [program("unshare"), "--map-root-user", "--mount"]
    if subprocess.run([*unshare, "mount", "-t", "tmpfs", "none", folder], capture_output=True).returncode:
        pytest.skip("this user may not have a mount namespace")
    return unshare


def fail(problem):
    """The `Warn` of a test that expects no warning."""
    pytest.fail(str(problem))


def run(*arguments, **keywords):
    """Run the real command line, and return the finished process with its output as text."""
    keywords.setdefault("text", True)
    return subprocess.run([*PCLPRINT, *map(str, arguments)], capture_output=True, timeout=240, **keywords)


def paint(sheet, size=(2550, 3300)):
    """A Sheet's dots, found without any PCL: what the encoder and the virtual printer together must reproduce."""
    page = Image.new("1", size, 1)
    masks = {}
    for x, y, shape in sheet.stamps:
        if not shape.width:
            continue
        if shape not in masks:
            stride = (shape.width + 7) // 8
            data = b"".join((row << (-shape.width % 8)).to_bytes(stride) for row in shape.rows)
            masks[shape] = Image.frombytes("1", (shape.width, shape.height), data)
        page.paste(0, (x + shape.left, y + shape.top), masks[shape])
    for x, y, width, height in sheet.rules:
        if width > 0 and height > 0:
            page.paste(0, (x, y, x + width, y + height))
    return page


def damaged(data, rng):
    """The bytes with a few random cuts, changes and insertions."""
    data = bytearray(data)
    for _ in range(rng.randint(1, 4)):
        at, other = rng.randrange(len(data) + 1), rng.randrange(len(data) + 1)
        pieces = [
            b"",
            b" ",
            b"\n",
            b"-",
            b"|",
            b"0",
            b"9" * rng.randint(1, 12),
            rng.randbytes(1),
            data[other : other + 20],
        ]
        data[at : at + rng.choice([0, 1, 1, 3, 30])] = rng.choice(pieces)
    return bytes(data)
