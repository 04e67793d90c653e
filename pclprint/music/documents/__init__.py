"""The Documents of CCARH's formats. Each leads its files to page records, which `records` has drawn."""
