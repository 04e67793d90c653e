"""All that knows notation. It ends in Sheets, and knows nothing of PCL.

CCARH's formats go down one road, and each may join it at its own stage:

    MuseData -musedata, typeset-> linear i-files -layout-> page records -draw-> Sheets

`ifile` holds the records, `codes` the numbers in them, and `documents` leads each format along the road. Humdrum,
MusicXML, MEI and ABC go through `verovio` instead.
"""
