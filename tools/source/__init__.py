"""Reads the book: its contents, its pages, their code and its decks."""
