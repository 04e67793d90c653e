"""pclprint as a CUPS driver, and job options in the words of CUPS and IPP.

A *ticket* is the options of one job as a client words them. `ticket` reads one for the filter and the servers alike,
and says what cannot be honoured. `choices` says which values a printer offers. `ppd` and `mime` write what CUPS must
be told, from the declarations of the options and the formats, and `install` puts that beside the `filter`.
"""
