"""Reading Verovio's SVG into a Drawing."""
