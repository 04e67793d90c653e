"""The printer's fonts.

A *soft* font is downloaded by the job (`soft`, kept in `memory`). A *resident* font is built into a printer
(`resident`); its widths are the printer's own, and its shapes come from open *stand-in* faces (`standins`). A job
chooses a font by its ID or by its *traits*: symbol set, spacing, pitch, height, style, weight and typeface
(`selection`). A *symbol set* says which character each code stands for (`symbols`).
"""
