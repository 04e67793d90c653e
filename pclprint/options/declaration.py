"""What is known of one job option: enough to check a value, read it from text, and offer it on any surface."""

import re
from collections.abc import Callable, Mapping
from dataclasses import field
from typing import Any, NamedTuple, TypeVar

from pclprint import limits
from pclprint.errors import OptionError

T = TypeVar("T")

AUTOMATIC = "auto"
"""How text says None."""

_TRUTHS = dict.fromkeys(("true", "yes", "on", "1"), True) | dict.fromkeys(("false", "no", "off", "0"), False)


class Choice(NamedTuple):
    label: str
    ipp: str | int = ""
    """Its IPP keyword or enum, if that is not the value itself."""
    ppd: str = ""
    also: tuple[str, ...] = ()
    """Other spellings that are accepted."""


class Option(NamedTuple):
    name: str
    """The attribute of `JobOptions`, and the key in the configuration and in JSON."""
    type: type
    default: Any
    label: str
    help: str
    metavar: str = ""
    choices: Mapping[Any, Choice] = {}
    bounds: range | None = None
    check: Callable[[Any], object] | None = None
    """Raises OptionError for a bad value. With it, `choices` are only the usual values."""
    ipp: str = ""
    """The standard IPP attribute, if there is one. Otherwise IPP and CUPS know the option by its `flag`."""
    ppd: str = ""
    """The standard PPD keyword, if there is one."""
    of_content: bool = False
    """It is up to the input format to act on it: see `Document.obeys`."""

    @property
    def flag(self) -> str:
        return self.name.replace("_", "-")

    def validate(self, value: Any) -> None:
        if value is None and self.default is None:
            return
        if self.type is bool and not isinstance(value, bool):
            raise OptionError(f"{self.name} must be true or false, not {value!r}")
        if self.type is str and not isinstance(value, str):
            raise OptionError(f"{self.name} must be text, not {value!r}")
        if self.bounds and (type(value) is not int or value not in self.bounds):
            span = f"from {self.bounds[0]} to {self.bounds[-1]}"
            raise OptionError(f"{self.name} must be a whole number {span}, not {value!r}")
        if self.check:
            self.check(value)
        elif self.choices and not self.bounds and (type(value) is bool or not any(value == it for it in self.choices)):
            raise OptionError(f"{self.name} must be one of {', '.join(map(str, self.choices))}, not {value!r}")

    def parse(self, text: str) -> Any:
        """The value that this text means, in our own spelling, IPP's or a PPD's."""
        if len(text) > limits.OPTION_CHARACTERS:
            raise OptionError(f"{self.name} may be at most {limits.OPTION_CHARACTERS} characters long")
        value = self._read(text)
        self.validate(value)
        return value

    def _read(self, text: str) -> Any:
        word = text.strip().lower()
        for value, choice in self.choices.items():
            if word and word in [str(spelling).lower() for spelling in (value, choice.ipp, choice.ppd, *choice.also)]:
                return value
        if self.default is None and word == AUTOMATIC:
            return None
        if self.type is int and re.fullmatch(r"[+-]?[0-9]{1,10}", word):
            return int(word)
        return _TRUTHS.get(word, text) if self.type is bool else text


def option(default: T, label: str, help: str, **facts: Any) -> T:
    """A field of `JobOptions`. `facts` are fields of `Option`; its type is the default's, and int for None."""
    declared = Option("", int if default is None else type(default), default, label, help, **facts)
    return field(default=default, metadata={"option": declared})
