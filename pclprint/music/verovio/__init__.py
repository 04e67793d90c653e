"""Humdrum, MusicXML, MEI and ABC as Sheets. Verovio spaces and draws each system, and we do the rest.

    file ─humdrum, musicxml, mei, abc─▶ Source ─importing─▶ Movement ─systems─▶ SVG ─drawing─▶ Block ─book─▶ Sheet
                                          └──────────── contents ───────────▶ audit

A `source.Source` is one piece, checked and respelled as Verovio needs it, with a list of its `contents`. Verovio, in a
`process` of its own, imports it as MEI. The `movement` package takes a part from that, transposes it and joins its
rests. Verovio then lays it out, one system to an SVG. The `engraver` draws each and has the `audit` count it, and the
`book` stacks systems and headings on pages, for a part by `turning`.

A *position* is a place in a source: a Humdrum record's index, or else a bar's. It leads to a line of the user's file.
"""
