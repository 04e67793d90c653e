"""The reader of MuseData stage-2 source files."""

from pclprint.music.musedata.work import Part, Work, read_work

__all__ = ["Part", "Work", "read_work"]
