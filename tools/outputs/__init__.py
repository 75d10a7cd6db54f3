"""Writes all that is not a page: notebooks, worksheets, scripts, decks and zips."""
