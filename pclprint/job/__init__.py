"""Documents to the sides of a job, and on to PCL or files.

A *page* is what a document gives, and a *side* is what the printer prints on one face of a piece of paper.
"""
