"""The style that an SVG element inherits and sets. Every colour but white prints black."""

import re
from collections.abc import Mapping

_DEFAULTS = {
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

_UNHANDLED = frozenset(
    {"clip-path", "mask", "filter", "marker-start", "marker-mid", "marker-end", "textLength", "rotate"}
)
"""Properties that change the ink in ways that we do not follow. Only pictures inside an MEI file have them."""

_NOTED = frozenset(_DEFAULTS) | _UNHANDLED | {"fill-rule"}
_NO_INK = re.compile(
    r"none|transparent|white|#fff|#ffffff|#\w{3}0|#\w{6}00|rgba?\(255,255,255\b.*|(?:rgba|hsla)\(.*,0*\.?0*\)"
)
_SELECTOR = re.compile(r"(?:#[\w-]+\s+)?(\w*)((?:\.[\w-]+)*)")


class Style(dict[str, str]):
    """Every property of an element. Never change one: elements share them."""

    def __init__(self, properties: Mapping[str, str]) -> None:
        super().__init__(_DEFAULTS, **properties)
        self.is_filled, self.is_stroked = self._shows("fill"), self._shows("stroke")

    def _shows(self, paint: str) -> bool:
        colour = self["color"] if self[paint] == "currentColor" else self[paint]
        is_clear = any(re.fullmatch(r"0*\.?0*%?", self[name]) for name in ("opacity", f"{paint}-opacity"))
        is_hidden = self["visibility"] in ("hidden", "collapse")
        return not (is_clear or is_hidden or _NO_INK.fullmatch(colour.lower().replace(" ", "")))


class StyleSheet:
    """The page's rules. Verovio's selectors name an element and its classes, after the page's own id."""

    def __init__(self, css: str) -> None:
        self.unhandled: set[str] = set()
        self._rules: list[tuple[str, set[str], dict[str, str]]] = []
        self._known: dict[object, tuple[Style, Style]] = {}
        for rule in css.split("}"):
            selectors, _, body = rule.partition("{")
            for selector in filter(None, map(str.strip, selectors.split(","))):
                if found := _SELECTOR.fullmatch(selector):
                    self._rules.append((found[1], set(found[2].split(".")[1:]), _declarations(body)))
                else:
                    self.unhandled.add(f"the style rule {selector[:30]!r}")
        self._rules.sort(key=lambda rule: (len(rule[1]), bool(rule[0])))

    def style(self, tag: str, attributes: Mapping[str, str], parent: Style) -> Style:
        """An element's attributes are overruled by the rules, and those by its `style`."""
        own = () if _NOTED.isdisjoint(attributes) else tuple([it for it in attributes.items() if it[0] in _NOTED])
        key = id(parent), tag, attributes.get("class", ""), own, attributes.get("style", "")
        if (known := self._known.get(key)) is None:
            classes, properties = set(key[2].split()), dict(own)
            for name, wanted, body in self._rules:
                if name in ("", tag) and wanted <= classes:
                    properties |= body
            properties = {name: it for name, it in (properties | _declarations(key[4])).items() if it != "inherit"}
            self.unhandled.update(f"the SVG property {name}" for name in _UNHANDLED.intersection(properties))
            # The parent is kept so that no other style can come to have its id.
            known = self._known[key] = parent, Style(parent | properties) if properties else parent
        return known[1]


def _declarations(text: str) -> dict[str, str]:
    pairs = (declaration.partition(":") for declaration in text.split(";"))
    return {name.strip(): value.strip() for name, _, value in pairs if name.strip() in _NOTED}
