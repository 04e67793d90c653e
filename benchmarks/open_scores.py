"""How much of a published collection prints, and how much of it is lost.

python benchmarks/open_scores.py FOLDER... [--sample N] [--verbose]

Each folder is searched for Humdrum, MusicXML, MEI and ABC files. With --sample, N are taken at even steps through their
sorted paths. A file is a valid score if it is well formed and has a note or rest outside its header.

A file *loses* something if the audit misses a note, clef, key, metre or syllable in the drawing. A loss is *silent* if
the audit says nothing of it, but the plain counts made here do: fewer note heads or syllables drawn than the file has,
a staff that opens without its clef, key or metre, or a word of the title that is not on the first page.
The targets: 95% of valid scores print, 95% of those lose nothing, and no loss is silent.
"""

import argparse
import re
import sys
import time
import unicodedata
import zipfile
from collections import Counter
from collections.abc import Iterator
from html import unescape
from pathlib import Path
from typing import Any, NamedTuple
from unittest.mock import patch
from xml.etree.ElementTree import Element, ParseError, fromstring

from pclprint.errors import PclprintError, Problem
from pclprint.formats.grouping import open_documents
from pclprint.music.verovio import audit
from pclprint.music.verovio.contents import Item, Kind
from pclprint.options import JobOptions

ENDINGS = (".krn", ".xml", ".musicxml", ".mxl", ".mei", ".abc")
COUNTED = {"note": Kind.NOTE, "syl": Kind.SYLLABLE, "clef": Kind.CLEF, "keySig": Kind.KEY, "meterSig": Kind.METRE}
TARGET = 0.95


class Expected(NamedTuple):
    counts: dict[str, int]
    """The least of each of Verovio's classes."""
    title: str = ""


def humdrum(text: str) -> Expected | None:
    rows = [line.split("\t") for line in text.splitlines() if line and not line.startswith("!!")]
    tokens = [token for row in rows for token in row]
    notes = [
        it
        for token in tokens
        if token[:1] not in "!*="
        for it in token.split()
        if re.search(r"\d\.*[^r\d]*[A-Ga-g]", it)
    ]
    is_plain = set(rows[0]) <= {"**kern", "**dynam"} and not {"*tremolo", "*rep"} & set(tokens)
    counts = {"note": is_plain * sum("yy" not in it and "r" not in it for it in notes), "clef": rows[0].count("**kern")}
    counts["keySig"] = any(re.fullmatch(r"\*k\[.+\]", token) for token in tokens)
    counts["meterSig"] = any(re.fullmatch(r"\*M\d+/\d+", token) for token in tokens)
    title = re.search(r"(?m)^!!!OTL(?:@@\w+)?:(.*)", text)
    return Expected(counts, unescape(re.sub(r"<.*?>", " ", title[1])) if title else "") if "**kern" in rows[0] else None


def musicxml(root: Element) -> Expected | None:
    def shown(path: str) -> list[Element]:
        return [it for it in root.iterfind(path) if it.get("print-object") != "no"]

    notes = [it for it in shown(".//note") if it.find("rest") is None and it.findtext("notehead") != "none"]
    is_abridged = root.find(".//measure-style/*[@type]") is not None
    counts = {"note": 0 if is_abridged else len(notes), "clef": bool(shown(".//clef/sign/.."))}
    counts["syl"] = sum(
        any(letters(it.text or "") for it in lyric.iterfind("text")) for lyric in shown(".//note[pitch]/lyric")
    )
    counts["keySig"] = any(int(it.findtext("fifths") or 0) for it in shown(".//key"))
    counts["meterSig"] = bool(shown(".//time/beats/.."))
    credits = [it for it in root.iterfind("credit") if it.findtext("credit-type") == "title"]
    title = (
        credits[0].findtext("credit-words")
        if credits
        else root.findtext("movement-title") or root.findtext("work/work-title")
    )
    return Expected(counts, title or "") if root.find(".//note") is not None else None


def mei(root: Element) -> Expected | None:
    def printed(element: Element) -> Iterator[Element]:
        """Of an editor's alternatives, only what all have can be counted on."""
        if (
            element.tag.rpartition("}")[2] not in ("meiHead", "back", "div", "app", "choice", "subst", "parts")
            and element.get("visible") != "false"
        ):
            yield element
            for child in element:
                yield from printed(child)

    elements = [it for it in printed(root) if "sameas" not in it.attrib and it.get("head.visible") != "false"]
    tags = Counter(
        it.tag.rpartition("}")[2] for it in elements if not it.tag.endswith("syl") or (it.text or "").strip()
    )
    keys = [it.get(name) for it in elements for name in ("keysig", "key.sig")]
    counts = {"note": tags["note"], "syl": tags["syl"], "clef": any("clef.shape" in it.attrib for it in elements)}
    counts["keySig"] = any(key not in (None, "0") for key in keys)
    counts["meterSig"] = any(
        "meter.count" in it.attrib and not {"invis", "false"} & set(it.attrib.values()) for it in elements[:200]
    )
    title = root.findtext("{*}meiHead/{*}fileDesc/{*}titleStmt/{*}title", "") * (root.find(".//{*}pgHead") is None)
    bodies = root.findall(".//{*}body")
    has_music = any(
        body.find(f".//{{*}}layer//{{*}}{tag}") is not None for body in bodies for tag in ("note", "rest", "nc")
    )
    return Expected(counts, title) if has_music else None


def expected(path: Path) -> Expected | None:
    """None if the file is no valid score."""
    data = path.read_bytes()
    if path.suffix == ".krn":
        return humdrum(data.decode(errors="replace"))
    if path.suffix == ".abc":
        return Expected({"clef": 1})
    if path.suffix == ".mxl":
        with zipfile.ZipFile(path) as archive:
            named = fromstring(archive.read("META-INF/container.xml")).findall(".//rootfile")
            data = archive.read(named[0].attrib["full-path"])
    try:
        root = fromstring(data)
    except ParseError:
        return None
    return mei(root) if path.suffix == ".mei" else musicxml(root)


def letters(text: str) -> str:
    return "".join(filter(str.isalpha, unicodedata.normalize("NFKD", text).casefold()))


def outcome(path: Path, wanted: Expected, problems: list[Problem]) -> tuple[set[Kind], list[str]]:
    """The kinds that the audit missed, and the silent losses."""
    drawn: Counter[str] = Counter()
    lost: set[Kind] = set()
    read, report = audit.Tally.read, audit.problems

    def counting(tally: audit.Tally, system: Element) -> None:
        drawn.update(it.attrib["class"].split()[0] for it in system.iterfind(".//{*}g[@class]") if len(it))
        read(tally, system)

    def noting(missing: list[Item], source: Any) -> Iterator[Problem]:
        lost.update(item.kind for item in missing)
        return report(missing, source)

    with patch.object(audit.Tally, "read", counting), patch.object(audit, "problems", noting):
        (document,) = open_documents([path], JobOptions(), problems.append)
        words = [" ".join(word.text for word in sheet.words) for sheet in document.sheets()]
    drawn["meterSig"] += drawn["mensur"]
    silent = [
        f"{name} {drawn[name]} of {count}"
        for name, count in wanted.counts.items()
        if drawn[name] < count and COUNTED[name] not in lost
    ]
    return lost, silent + [f"title {word}" for word in wanted.title.split() if letters(word) not in letters(words[0])]


def survey(folder: Path, sample: int | None, *, verbose: bool) -> bool:
    paths = sorted(path for path in folder.rglob("*") if path.suffix in ENDINGS) if folder.is_dir() else [folder]
    if sample and sample < len(paths):
        paths = [paths[at * len(paths) // sample] for at in range(sample)]
    totals: Counter[str] = Counter()
    start = time.monotonic()
    for path in paths:
        if not (wanted := expected(path)):
            continue
        problems: list[Problem] = []
        totals["valid"] += 1
        try:
            lost, silent = outcome(path, wanted, problems)
        except PclprintError as error:
            print(f"REFUSED {error}", flush=True)
            continue
        losses = sorted(kind.value for kind in lost & set(COUNTED.values()))
        totals.update(printed=1, whole=not (losses or silent), silent=bool(silent), quiet=not problems)
        for label, found in (
            ("LOSES", losses),
            ("SILENT", silent),
            *(("  warning", [str(it)]) for it in problems * verbose),
        ):
            if found:
                print(f"{label} {path if label.isupper() else ''} {', '.join(found)}", flush=True)
    print(
        f"{folder}: {len(paths)} files, {totals['valid']} valid, {totals['printed']} print, "
        f"{totals['whole']} lose nothing, {totals['silent']} lose in silence, "
        f"{totals['quiet']} have no warning of any kind ({time.monotonic() - start:.0f} s)"
    )
    return (
        totals["printed"] >= TARGET * totals["valid"]
        and totals["whole"] >= TARGET * totals["printed"]
        and not totals["silent"]
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folders", nargs="+", type=Path, metavar="FOLDER")
    parser.add_argument("--sample", type=int, metavar="N")
    parser.add_argument("--verbose", action="store_true", help="print every warning")
    arguments = parser.parse_args()
    missed = [str(it) for it in arguments.folders if not survey(it, arguments.sample, verbose=arguments.verbose)]
    if missed:
        sys.exit(f"short of a target: {', '.join(missed)}")


if __name__ == "__main__":
    main()
