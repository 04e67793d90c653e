"""A document whose pages can be told apart, wherever they land."""

from pclprint.errors import ignore
from pclprint.formats.document import Document, Part
from pclprint.formats.table import Format
from pclprint.formats.textfile import TextFile
from pclprint.job.sides import sides
from pclprint.options import JobOptions
from pclprint.sheet import Rule, Sheet, Stamp, bitmap

FLAG = bitmap(3, -9, 13, [0b1111111111111, 0b1100000000000, 0b1111110000000, 0b1100000000000, 0b1000000000000])


def numbered(number, resolution=300):
    """A bar as long as its number, and a shape with no symmetry."""
    return Sheet([Stamp(400, 600, FLAG)], [Rule(400, 300, number, 20)], resolution)


class Numbered(Document):
    """Part N has N pages, numbered from 100 N + 1."""

    obeys = frozenset({"part"})

    def __init__(self, pages, options, warn=ignore):
        super().__init__(Format("numbered", "numbers", "", (), ""), TextFile("name"), options, warn)
        self.pages, self.drawn, self.files = pages, [], []

    def sheets(self):
        part = int(self.options.part or 0)
        self.drawn.append(part)
        return (numbered(100 * part + page, self.options.resolution) for page in range(1, (part or self.pages) + 1))

    def parts(self):
        return [Part(number, name) for number, name in enumerate(("Violin 1", "Viola", "Cello/Bass"), 1)]

    def part_named(self, wanted):
        return next(part for part in self.parts() if wanted.lower() in (part.name.lower(), str(part.number)))


def sides_of_pages(count, **options):
    chosen = JobOptions(**options)
    return list(sides([Numbered(count, chosen)], chosen, ignore))
