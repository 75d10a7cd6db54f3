"""The fingerprint that tells one state of the code from another, between releases too."""

import hashlib
from functools import cache
from pathlib import Path

_CODE = (".py", ".csv", ".js", ".css")


@cache
def fingerprint(folder: Path = Path(__file__).parent) -> str:
    """The same in a checkout and in a wheel, and with either kind of line ending."""
    files = {
        file.relative_to(folder).as_posix(): file
        for file in folder.rglob("*")
        if file.suffix in _CODE
    }
    digest = hashlib.sha256()
    for name in sorted(files):
        if "/." not in f"/{name}":  # an editor's backup
            digest.update(f"{name}\0".encode() + files[name].read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:8]
