"""Job options. Each is declared once, as a field of `JobOptions` in `job`, and every surface reads `OPTIONS`.

`declaration` says what a declaration holds, `paper` has the paper sizes, and `values` reads the options that have a
syntax of their own.
"""

from pclprint.options.declaration import Choice, Option
from pclprint.options.job import OPTIONS, JobOptions

__all__ = ["OPTIONS", "Choice", "JobOptions", "Option"]
