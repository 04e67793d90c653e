"""Linear parts as another typesetter wrote them, recovered from the pages that it made of them."""

from pclprint.errors import ignore
from pclprint.formats.textfile import TextFile
from pclprint.music.ifile import records as r
from pclprint.music.ifile.reader import read_pages
from pclprint.music.ifile.score import LinearScore


def staves_of(pages):
    """Each system's record, with the record and the contents of each of its staves."""
    systems = []
    for page in pages:
        for record in page.records:
            if type(record) is r.System:
                systems.append((record, []))
            elif type(record) is r.Staff:
                systems[-1][1].append((record, []))
            elif isinstance(record, r.Object | r.Span):
                systems[-1][1][-1][1].append(record)
    return systems


def unpaged(path):
    """None if the systems do not all have the same staves."""
    systems = staves_of(read_pages(TextFile(path, path.name), ignore))
    if len({len(staves) for _, staves in systems}) > 1:
        return None
    parts = []
    for staves in zip(*[staves for _, staves in systems], strict=True):
        staff, contents = staves[0]
        name = " ".join(sub.text for it in contents if type(it) is r.Object and it.x < 0 for sub in it.subs)
        records = [it for index, (_, line) in enumerate(staves) for it in _line(line, index, index == len(staves) - 1)]
        parts.append(r.LinearPart(r.PartHeader(staff.lower, staff.text_offsets[0], 14, name), records, path.name))
    return LinearScore(parts)


def _line(records, index, is_last):
    """One staff of one system, less what the line breaks added."""
    objects = [at for at, it in enumerate(records) if type(it) is r.Object]
    first = next(at for at in objects if records[at].node < 6913)
    last = max(at for at in objects if records[at].kind == "B")
    for at, record in enumerate(records):
        if type(record) is r.Beam:
            yield r.LinearBeam(record.number, record.stem < 0, 0, 0, record.font, record.codes)
        elif at > last and not (is_last or type(record) is r.Ending or getattr(record, "kind", "") in ("C", "K")):
            continue
        elif type(record) is not r.Object:
            yield record
        elif not (at < first and (record.x < 0 or (index and record.kind in "CKDM"))):
            yield record._replace(x=record.x + 3000 * index)
