"""Bounds on input, set well above real use. Past one of them a job is refused with a `LimitError`."""

FILE_BYTES = 256 * 1024 * 1024
"""A page file, a PCL job, a PDF or a picture. These are streamed."""

SOURCE_BYTES = 32 * 1024 * 1024
"""The MuseData, linear, Humdrum, MusicXML (unpacked) or MEI source of one job. These are held in memory."""

FOLDER_FILES = 10_000
"""In a folder or a ZIP archive, with those of its inner folders. Unpacked, an archive may hold `FILE_BYTES`."""
FOLDER_DEPTH = 8

PICTURE_DOTS = 150_000_000
"""Of one picture or raster page. A3 at 600 dpi has 70 million."""

LINE_CHARACTERS = 4096
PAGES = 5000
RECORDS_PER_PAGE = 200_000
FAULTS = 200
"""A page file, or a part in MuseData, is read no further after this many."""

COORDINATE = 20_000
"""Any position or distance on a page, in dots, either side of zero."""

SPAN_LENGTH = 6000
"""A slur, tie, beam, wedge or other span on a page, in dots. The longest paper is 5,100."""

NOTESIZES = range(4, 43)
COPIES = 999
OFFSET = 600
"""Dots by which `--offset-x` and `--offset-y` may move a page."""

OPTION_CHARACTERS = 1000
"""A job option's value, as text."""

URI_CHARACTERS = 8192

QUIRKS_BYTES = 1024 * 1024

REPLY_BYTES = 1024 * 1024
"""One answer from an IPP or LPD server."""

PAPER_SIDE = range(900, 5701)
"""Either side of a paper that is given by its measures, in dots: 3 to 19 inches."""

SIDES = 20_000
"""Pages times copies."""
