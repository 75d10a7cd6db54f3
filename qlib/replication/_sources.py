"""The five sources, by the names of their modules in `qlib.papers`."""

SOURCES = {
    "lecture": "Lecture 6",
    "gupta": "Gupta",
    "singh": "Singh",
    "ryba": "Ryba",
    "elsayed": "El-Sayed and Mostafa",
}


def checked(source: str) -> str:
    if source not in list(SOURCES):
        raise ValueError(f"source is {source!r}; give one of {', '.join(map(repr, SOURCES))}")
    return source
