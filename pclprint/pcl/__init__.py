"""Sheets to the bytes of a print job.

A shape is downloaded once, as a character of a soft font, and then costs a few bytes wherever it recurs. For each page:

    plan        keeps marks to where the printer reaches, and sorts them into characters, rules and pictures
    staves      makes five rules one character
    characters  chooses what deserves a download: a note as a whole, or its parts
    fontstore   gives each character a font and a code, within the printer's memory
    placement   prints them in reading order, with the spacers and line feeds of `moves`
    raster      sends pictures, and whatever the fonts cannot hold

Most of the bytes of placing go into moving the cursor, so marks that share a position are the cheapest. The drawing
helps: it stamps a stem, a slur or a tie from the origin of its note, and cuts beams into pieces that recur.

Only what every PCL 5 printer must honour is used. The cursor never leaves the logical page, no advance is negative,
no character is replaced or deleted while its page is open, and `commands.job_setup` states all that a panel could
change. A page relies on the downloads before it, so a job that resumes is encoded afresh from the first side wanted.
"""
