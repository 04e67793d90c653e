"""What desktops send: PDF, raster and JPEG, made here by Ghostscript."""

import subprocess

from PIL import ImageOps

from tests.support import program

POINTS = {"letter": (612, 792), "a4": (595, 842), "4x6": (288, 432), "ticket": (216, 144)}


def document(path, device="pdfwrite", *arguments, paper="letter", pages=1):
    """Page N has a bar that is N inches long, an inch from the left edge and from the foot."""
    text = "<< /PageSize [{} {}] >> setpagedevice\n".format(*POINTS[paper])
    text += "".join(f"72 72 {72 * number} 18 rectfill showpage\n" for number in range(1, pages + 1))
    path.parent.mkdir(parents=True, exist_ok=True)
    command = [program("gs"), "-q", "-dBATCH", "-dNOPAUSE", f"-sDEVICE={device}", f"-sOutputFile={path}"]
    subprocess.run([*command, *arguments, "-"], input=text.encode(), check=True, capture_output=True)
    return path


def bar_inches(image):
    """Which page of a `document` this is, if it was printed at full size."""
    left, _, right, _ = ImageOps.invert(image.convert("L")).getbbox()
    return round((right - left) / 300, 1)
