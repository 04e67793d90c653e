"""IPP/1.1 (RFC 8010 and 8011), and the few CUPS operations that `lp` and `lpstat` need."""
