"""pclprint as a CUPS driver: the filters, their MIME types and the PPD."""
