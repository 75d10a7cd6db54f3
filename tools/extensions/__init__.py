"""Changes the pages as Sphinx reads and writes them. `tools/build.py` has the order."""
