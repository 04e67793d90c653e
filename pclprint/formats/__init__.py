"""From what a user names to Documents.

`inputs` and `archives` find the files, `detect` asks each one's content for its format, `folders` sets notes aside,
and `grouping` joins those that make one piece. `table` declares the formats. Each names a subclass of `Document`,
which is imported only when such a file turns up. Every text format is decoded by `textfile`.
"""
