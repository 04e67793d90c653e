"""Symbol sets: which character each code stands for."""

PJL_SYMBOL_SETS = {"pc8": "10U", "roman8": "8U", "isol1": "0N", "winl1": "19U"}
