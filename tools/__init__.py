"""The machinery that builds the book. Start with `build.py`, which has the order of the steps.

`source` reads the book, and imports nothing else from here. `extensions` changes Sphinx's pages,
and `outputs` writes all the other files; both import `source`, and neither imports the other.
"""
