"""Our pages beside muse2ps's, for published editions and for pages that each sweep one kind of record."""

import numpy as np
import pytest
from PIL import Image

from pclprint import JobOptions, render, to_pcl
from pclprint.errors import ignore
from pclprint.formats.grouping import open_documents
from tests.ink import difference, ink
from tests.support import corpus_files, corpus_path, paint

TOLERANCE = 3  # dots
MEAN_LIMIT, PAGE_LIMIT, PROBE_LIMIT = 0.15, 0.8, 5  # per cent
OWN_LIMITS = {"long-slurs-14": 7, "long-slurs-21": 7}  # docs/page-files.md says why

pytestmark = pytest.mark.filterwarnings("ignore::pclprint.PclprintWarning")


def differences(path, pictures):
    references = sorted(path.with_suffix("").glob("*.png"))
    pairs = zip(references, pictures, strict=True)
    return [difference(ink(Image.open(reference)), picture, TOLERANCE) for reference, picture in pairs]


def painted(path):
    (document,) = open_documents([path], JobOptions(), ignore)
    return map(paint, document.sheets())


def test_published_editions():
    paths = sorted(corpus_path("pages").glob("*.mpg"))
    found = {
        f"{path.name}, page {number}": scores
        for path in paths
        for number, scores in enumerate(differences(path, render(to_pcl(path))), 1)
    }
    missing, extra = np.mean(list(found.values()), axis=0)
    print(f"{len(found)} pages: {missing:.3f}% missing, {extra:.3f}% extra, worst {np.max(list(found.values())):.2f}%")
    assert {page: scores for page, scores in found.items() if max(scores) > PAGE_LIMIT} == {}
    assert max(missing, extra) <= MEAN_LIMIT


@pytest.mark.parametrize("path", corpus_files("probes/*.mpg"))
def test_probe(path):
    ((missing, extra),) = differences(path, painted(path))
    print(f"{path.name}: {missing:.2f}% missing, {extra:.2f}% extra")
    assert max(missing, extra) <= OWN_LIMITS.get(path.stem, PROBE_LIMIT)
