"""Prints a page's characters and rules in reading order. Only spacers move the cursor: no other character does."""

from collections import Counter
from operator import sub

from pclprint.pcl import commands, moves
from pclprint.pcl.fontstore import HOME_FONT, FontStore
from pclprint.pcl.geometry import ROW
from pclprint.pcl.plan import Plan

_RULE = -1  # in place of a font's number


class Placer:
    def __init__(self, fonts: FontStore, spacers: list[int], margin: int, resolution: int) -> None:
        self._fonts = fonts
        self._margin = margin
        self._resolution = resolution
        self._across = moves.Across(spacers, fonts.load_spacer)
        self._spacing = 1

    def place(self, plan: Plan) -> bytes:
        at_home, away = self._by_position(plan)
        order = sorted(at_home.keys() | away.keys())
        if not order:
            return b""
        rows = sorted({position // ROW for position in order})
        out = [commands.MOVE_TO % (0, rows[0]), commands.SECONDARY_FONT % HOME_FONT, commands.SHIFT_OUT]
        falls = list(map(sub, rows[1:], rows))
        spacing = moves.best_spacing(Counter(falls), self._spacing)
        if spacing != self._spacing:
            self._spacing = spacing
            out.append(commands.line_spacing(spacing, self._resolution))
        downs = iter([moves.down(fall, spacing) for fall in falls])
        add, across, margin, home_codes = out.append, self._across, self._margin, at_home.get
        cursor = rows[0] * ROW + margin
        next_row = (rows[0] + 1) * ROW
        is_home, primary, last_size = True, None, (0, 0)
        for position in order:
            if position >= next_row:
                add(next(downs))
                row = position - position % ROW
                cursor += row + ROW - next_row
                next_row = row + ROW
                if position < cursor:
                    add(commands.CARRIAGE_RETURN)
                    cursor = row + margin
            codes = across[position - cursor] + home_codes(position, b"")
            cursor = position
            if codes and not is_home:
                add(commands.SHIFT_OUT)
                is_home = True
            add(codes)
            if position not in away:
                continue
            marks = away[position]
            if len(marks) > 1:
                marks.sort(key=lambda mark: mark[0] != primary)
            for font, code, height in marks:
                if font == _RULE:
                    add(commands.fill((code, height), last_size))
                    last_size = code, height
                    continue
                if font != primary:
                    add(commands.primary_font(font))
                    primary = font
                if is_home:
                    add(commands.SHIFT_IN)
                    is_home = False
                add(_BYTES[code])
        return b"".join(out)

    def _by_position(self, plan: Plan) -> tuple[dict[int, bytes], dict[int, list[tuple[int, int, int]]]]:
        """The codes of the home font, and the other marks: (font, code, 0), or for a rule (`_RULE`, width, height)."""
        at_home: dict[int, bytes] = {}
        away: dict[int, list[tuple[int, int, int]]] = {}
        slots, codes_at = self._fonts.slots, at_home.get
        others = [((_RULE, *size), positions) for size, positions in plan.rules.items()]
        for shape, positions in plan.characters.items():
            font, number = slots[shape]
            if font != HOME_FONT:
                others.append(((font, number, 0), positions))
                continue
            code = _BYTES[number]
            for position in positions:
                codes = codes_at(position)
                if codes is None:
                    at_home[position] = code
                elif number not in codes:
                    at_home[position] = codes + code
        for mark, positions in others:
            for position in set(positions):
                away.setdefault(position, []).append(mark)
        return at_home, away


_BYTES = [bytes([code]) for code in range(256)]
