"""Which files belong together: the pages or parts of a movement, and the movements of a work."""

import os
from collections.abc import Sequence
from importlib import import_module

from pclprint.errors import InputError, Warn
from pclprint.formats.document import Document
from pclprint.formats.folders import Found, found_in
from pclprint.formats.inputs import StrPath
from pclprint.formats.table import Format
from pclprint.options import JobOptions


def open_documents(
    paths: Sequence[StrPath], options: JobOptions, warn: Warn, names: Sequence[str] | None = None
) -> list[Document]:
    """The documents in these files and folders, in order."""
    if not paths:
        raise InputError("no file was given")
    named = zip(paths, names or [os.fspath(path) for path in paths], strict=True)
    folders = [folder for path, name in named for folder in found_in(path, name, options.format, warn)]
    return group_documents(folders, options, warn)


def group_documents(folders: list[list[Found]], options: JobOptions, warn: Warn) -> list[Document]:
    """Neighbours are offered to the document before them: first as files of a movement, then as its sequel."""
    works: list[Document] = []
    for movement in _movements(folders, options, warn):
        if not (works and works[-1].format is movement.format and works[-1].add_movement(movement)):
            works.append(movement)
    return works


def _movements(folders: list[list[Found]], options: JobOptions, warn: Warn) -> list[Document]:
    documents: list[Document] = []
    was_folder = False
    for files in folders:
        is_folder = len(files) > 1
        for index, (file, format) in enumerate(files):
            neighbours = documents and documents[-1].format is format and (index > 0 or not (is_folder or was_folder))
            if not (neighbours and documents[-1].add_file(file, same_folder=index > 0)):
                documents.append(_document_class(format)(format, file, options, warn))
        was_folder = is_folder
    return documents


def _document_class(format: Format) -> type[Document]:
    module, name = format.document.split(":")
    found: type[Document] = getattr(import_module(module), name)
    return found
