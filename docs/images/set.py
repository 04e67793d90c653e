"""Make set.png: the pages of `pclprint print examples/trio --set all`, the score and each part in a pile."""

import tempfile
from pathlib import Path

from PIL import Image, ImageOps

import pclprint

HERE = Path(__file__).parent
WIDTH, STEP, MARGIN = 400, 12, 16
GREYS = 8


def piles(folder: Path) -> list[list[Path]]:
    options = pclprint.JobOptions(set="all", media="a4")
    found: dict[str, list[Path]] = {}
    for path in pclprint.convert(HERE.parent.parent / "examples" / "trio", folder / "%s.%d.png", options=options):
        found.setdefault(path.name.split(".")[0], []).append(path)
    return list(found.values())


def small(path: Path) -> Image.Image:
    with Image.open(path) as page:
        return ImageOps.expand(
            ImageOps.contain(page.convert("L"), (WIDTH, 2 * WIDTH), Image.Resampling.LANCZOS), 1, 110
        )


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        pages = [list(map(small, pile)) for pile in piles(Path(folder))]
    depth = STEP * (max(map(len, pages)) - 1)
    pitch = WIDTH + depth + MARGIN
    picture = Image.new("L", (MARGIN + pitch * len(pages), pages[0][0].height + depth + 2 * MARGIN), 220)
    for place, pile in enumerate(pages):
        for number, page in reversed(list(enumerate(pile))):
            picture.paste(page, (MARGIN + pitch * place + STEP * number, MARGIN + STEP * number))
    picture.quantize(GREYS).save(HERE / "set.png", optimize=True)


if __name__ == "__main__":
    main()
