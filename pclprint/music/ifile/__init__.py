"""I-files, CCARH's laid-out music: page files (MPG) and the linear files that they are made from."""
