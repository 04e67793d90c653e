"""Documents to the sides of a job, and on to PCL or files.

A *page* is what a document gives. A *side* is what the printer puts on one face of a piece of paper: one page, or
several in a booklet or with number-up. A *section* is what is handed to one reader, such as one part of a set. It
starts on a new piece of paper, and is a booklet of its own.

    documents -sections-> pages -impose-> sides -order-> sides as printed -convert-> PCL -export-> files

`sides` leads the pages along that road. They stream, unless they are needed twice or out of turn: then they wait in
a `Store`, so that nothing is laid out twice.
"""
