"""Where the program starts.

Importing Click takes a sixth of a one-page job's time. So `convert FILE... -o OUT`, which has no option to read, goes
straight to its work. Every other command line is for `cli`.
"""

import atexit
import gc
import sys

from pclprint import terminal

# A job makes many small objects and few cycles, so Python's usual 700 has it search for them to no purpose.
_OBJECTS_BETWEEN_COLLECTIONS = 50_000


def main() -> None:
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # which spares the last search, as the process ends
    match sys.argv[1:]:
        case ["convert", *files, "-o", output] if files and _are_plain_names([*files, output]):
            _convert(files, output)
        case _:
            from pclprint import cli

            cli.main(prog_name="pclprint")


def _are_plain_names(words: list[str]) -> bool:
    """On Windows it is Click that expands wildcards."""
    return sys.platform != "win32" and all(word and not word.startswith("-") for word in words)


def _convert(files: list[str], output: str) -> None:
    from pathlib import Path

    from pclprint.job.export import export_files
    from pclprint.options import JobOptions

    try:
        with terminal.exit_on_failure(), terminal.progress_line() as progress:
            export_files(files, Path(output), JobOptions(), terminal.warn, progress)
    except KeyboardInterrupt:
        sys.exit("Aborted!")


if __name__ == "__main__":
    main()
