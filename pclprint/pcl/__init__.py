"""Sheets to the bytes of a print job."""
