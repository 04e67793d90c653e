"""The style that an SVG element inherits and sets. Every colour but white prints black."""

import re
from collections.abc import Mapping
from functools import lru_cache

Style = Mapping[str, str]

INITIAL: Style = {
    "color": "black",
    "fill": "black",
    "fill-opacity": "1",
    "stroke": "none",
    "stroke-opacity": "1",
    "stroke-width": "1",
    "stroke-linecap": "butt",
    "stroke-linejoin": "miter",
    "stroke-dasharray": "none",
    "opacity": "1",
    "visibility": "visible",
    "display": "inline",
    "font-family": "serif",
    "font-size": "16",
    "font-style": "normal",
    "font-weight": "normal",
    "letter-spacing": "0",
    "text-anchor": "start",
    "{http://www.w3.org/XML/1998/namespace}space": "default",
}

UNHANDLED = frozenset(
    {"clip-path", "mask", "filter", "marker-start", "marker-mid", "marker-end", "textLength", "rotate"}
)
"""Properties that change the ink in ways that we do not follow. Only pictures inside an MEI file have them."""

_NOTED = frozenset(INITIAL) | UNHANDLED | {"fill-rule"}
_NO_INK = re.compile(
    r"none|transparent|white|#fff|#ffffff|#\w{3}0|#\w{6}00|rgba?\(255,255,255\b.*|(?:rgba|hsla)\(.*,0*\.?0*\)"
)
_SELECTOR = re.compile(r"(?:#[\w-]+\s+)?(\w*)((?:\.[\w-]+)*)")


class StyleSheet:
    """The page's rules. Verovio's selectors name an element and its classes, after the page's own id."""

    def __init__(self) -> None:
        self._rules: list[tuple[str, set[str], dict[str, str]]] = []
        self._matched: dict[tuple[str, str], dict[str, str]] = {}

    def add(self, css: str) -> list[str]:
        """Returns the selectors that are not understood."""
        others = []
        for rule in css.split("}"):
            selectors, _, body = rule.partition("{")
            for selector in filter(None, map(str.strip, selectors.split(","))):
                if found := _SELECTOR.fullmatch(selector):
                    self._rules.append((found[1], set(found[2].split(".")[1:]), _declarations(body)))
                else:
                    others.append(selector)
        self._rules.sort(key=lambda rule: (len(rule[1]), bool(rule[0])))
        self._matched.clear()
        return others

    def own(self, tag: str, attributes: Mapping[str, str]) -> dict[str, str]:
        """What an element sets: its attributes, overruled by the rules, overruled by its `style`."""
        key = tag, attributes.get("class", "")
        if key not in self._matched:
            classes = set(key[1].split())
            found = [body for name, wanted, body in self._rules if name in ("", tag) and wanted <= classes]
            self._matched[key] = {name: value for body in found for name, value in body.items()}
        own = {name: value for name, value in attributes.items() if name in _NOTED} | self._matched[key]
        return own | _declarations(attributes["style"]) if "style" in attributes else own


def _declarations(text: str) -> dict[str, str]:
    pairs = (declaration.partition(":") for declaration in text.split(";"))
    return {name.strip(): value.strip() for name, _, value in pairs if name.strip() in _NOTED}


def has_ink(style: Style, paint: str) -> bool:
    """Whether the `fill` or the `stroke` would show on white paper."""
    colour = style["color"] if style[paint] == "currentColor" else style[paint]
    return _shows(colour, style["visibility"], style[f"{paint}-opacity"], style["opacity"])


@lru_cache(maxsize=256)
def _shows(colour: str, visibility: str, *opacities: str) -> bool:
    clear = any(re.fullmatch(r"0*\.?0*%?", opacity) for opacity in opacities)
    return not (clear or visibility in ("hidden", "collapse") or _NO_INK.fullmatch(colour.lower().replace(" ", "")))
