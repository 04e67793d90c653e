"""Sheets through the encoder, and what should come out."""

import io
import random
import subprocess

from PIL import Image

from pclprint.options import JobOptions
from pclprint.options.paper import UNPRINTABLE_EDGE, media_named
from pclprint.pcl.encoder import Encoder
from pclprint.profiles import load_profile
from pclprint.sheet import Rule, Sheet, Stamp, bitmap, combine
from tests.support import paint, program

PROFILES = ("pcl5", "laserjet3", "laserjet2", "raster")


def encoded(sheets, profile="pcl5", **options):
    encoder = Encoder(JobOptions(**options), load_profile(profile) if isinstance(profile, str) else profile)
    return encoder.start() + b"".join(encoder.page(sheet).data for sheet in sheets) + encoder.end()


def expected(sheet, media="letter"):
    """The Sheet's dots, less the edge that no printer reaches."""
    width, height, edge = (dots * sheet.resolution // 300 for dots in (*media_named(media)[1:3], UNPRINTABLE_EDGE))
    box = (edge, edge, width - edge, height - edge)
    page = Image.new("1", (width, height), 1)
    page.paste(paint(sheet, (width, height)).crop(box), box)
    return page


def same_dots(one, other):
    return one.size == other.size and one.convert("1").tobytes() == other.convert("1").tobytes()


def noise(rng, width, height, left=0, top=0):
    return bitmap(left, top, width, [rng.getrandbits(width) for _ in range(height)])


def random_shape(rng):
    width, height = (rng.choice([1, 8, 9, 30, 76, 130, 300, 1100][: rng.choice([4, 4, 8])]) for _ in range(2))
    left, top = (rng.choice([0, -3, -26, 51, rng.randint(-300, 300)]) for _ in range(2))
    if rng.random() < 0.5:
        return noise(rng, min(width, 300), min(height, 300), left, top)
    runs = [(1 << rng.randint(0, width)) - 1 for _ in range(4)]
    return bitmap(left, top, width, [runs[4 * row // height] for row in range(min(height, 300))])


def random_sheet(seed, media="letter", resolution=300):
    """Marks of awkward sizes, many of them at or over the edges, some recurring."""
    rng = random.Random(seed)
    width, height = (dots * resolution // 300 for dots in media_named(media)[1:3])

    def place(extent):
        return rng.choice([rng.randint(-40, 200), rng.randint(0, extent), rng.randint(extent - 200, extent + 40)])

    shapes = [random_shape(rng) for _ in range(6)]
    for _ in range(3):
        shapes.append(combine(Stamp(rng.randint(-60, 60), rng.randint(-60, 60), it) for it in rng.sample(shapes, 2)))
    sizes = [(rng.choice([0, 1, 2, 90, 3000]), rng.choice([1, 3, 60, 140])) for _ in range(3)]
    stamps = [Stamp(place(width), place(height), rng.choice(shapes)) for _ in range(rng.randint(0, 30))]
    stamps += [Stamp(rng.randint(500, 2000), rng.randint(500, 2000), shapes[-1]) for _ in range(rng.choice([0, 60]))]
    rules = [Rule(place(width), place(height), *rng.choice(sizes)) for _ in range(rng.randint(0, 40))]
    return Sheet(stamps, rules, resolution)


def changing_sheets(resolution):
    """Pages like music, with staves and a stock of shapes that drifts, so that codes and fonts are used again."""
    rng, factor = random.Random(6), resolution // 300
    plain = [
        noise(rng, rng.choice([3, 12, 70]) * factor, rng.randint(2, 12), rng.randint(-9, 9), -5) for _ in range(900)
    ]
    stock = [
        combine(
            Stamp(rng.choice([0, 17, -60]), rng.choice([0, 7, 120]), it) for it in plain[at : at + rng.randint(1, 3)]
        )
        for at in range(len(plain))
    ]
    sheets = []
    for page in range(12):
        shapes = stock[page % 10 * 80 :][:180]
        places = [(rng.randint(40, 2500) * factor, rng.randint(6, 460) * 7 * factor) for _ in range(600)]
        stamps = [Stamp(x, y, it) for x, y in places for it in rng.choices(shapes, range(1, len(shapes) + 1), k=2)]
        lines = [(60 + page % 2 * 190, top + 14 * line) for top in range(60, 3200, 400) for line in range(5)]
        sheets.append(
            Sheet(stamps, [Rule(x * factor, y * factor, 2200 * factor, factor) for x, y in lines], resolution)
        )
    return sheets


def ghostpcl(job, folder, resolution=300):
    """The pages that GhostPCL prints."""
    (folder / "job.pcl").write_bytes(job)
    command = [program("gpcl6"), "-dNOPAUSE", "-dBATCH", f"-r{resolution}", "-sDEVICE=pbmraw"]
    subprocess.run([*command, "-sOutputFile=ghost-%04d.pbm", "job.pcl"], cwd=folder, check=True, capture_output=True)
    return [Image.open(io.BytesIO(path.read_bytes())) for path in sorted(folder.glob("ghost-*.pbm"))]
