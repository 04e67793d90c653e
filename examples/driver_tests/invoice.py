"""The program under test: it writes invoices in PCL, and knows nothing of pclprint."""

ESC = "\x1b"
LETTERHEAD = f"{ESC}*p0x0Y{ESC}*c2400a120b20g2P{ESC}*p30x90Y{ESC}(s1p20v0s3b4101TINVOICE"


def invoice(items: list[tuple[str, float]]) -> bytes:
    rows = [f"{name:<40}{price:>10.2f}\r\n" for name, price in items]
    total = f"{ESC}(s3B{'Total':<40}{sum(price for _, price in items):>10.2f}"
    overlay = f"{ESC}&f1y0X{LETTERHEAD}{ESC}&f1X{ESC}&f4X"
    return f"{ESC}E{overlay}{ESC}(0N{ESC}&l8E{''.join(rows)}{total}{ESC}E".encode("latin-1")
