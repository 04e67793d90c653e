"""The queue on the network: IPP, the raw port, and the web page with its JSON."""
