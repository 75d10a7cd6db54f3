"""Fetching the page's Python, and serving the site."""

import hashlib
import subprocess
import sys
import tarfile
from urllib.request import urlopen

import pytest

from tools.outputs import runtime
from tools.site.serve import server

FAILS = (sys.executable, "-c", "raise SystemExit(1)")


def fetch(folder, content):
    write = f"open('file', 'wb').write({content!r})"
    pinned = hashlib.sha256(b"right").hexdigest()
    return runtime.fetch(folder / "file", pinned, [sys.executable, "-c", write])


def test_a_download_is_kept_and_a_damaged_copy_is_replaced(tmp_path):
    assert fetch(tmp_path, b"right").read_bytes() == b"right"
    assert fetch(tmp_path, b"never fetched").read_bytes() == b"right"
    (tmp_path / "file").write_bytes(b"rig")
    assert fetch(tmp_path, b"right").read_bytes() == b"right"


def test_a_download_with_another_hash_is_refused(tmp_path):
    with pytest.raises(ValueError, match="pinned SHA-256"):
        fetch(tmp_path, b"wrong")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("command", "reason"),
    [(("no-such-npm",), "no-such-npm is not installed"), (FAILS, ".tgz could not be downloaded")],
)
def test_a_builder_without_npm_or_a_network_is_told(command, reason, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(runtime, "CACHE", tmp_path)
    monkeypatch.setattr(runtime, "NPM", command)
    found = runtime.install(tmp_path / "site")
    assert (found["pyodide"], found["numpy"]) == (f"{runtime.CDN}pyodide.mjs", "numpy")
    (line,) = capsys.readouterr().out.splitlines()
    assert reason in line and "CDN" in line


def test_a_deleted_numpy_gives_way_to_a_later_one_or_to_the_cdn(tmp_path, monkeypatch, capsys):
    with tarfile.open(tmp_path / f"{runtime.FOLDER}.tgz", "w") as archive:
        archive.add(__file__, "package/pyodide.mjs")
    monkeypatch.setattr(runtime, "CACHE", tmp_path)
    monkeypatch.setitem(runtime._PYODIDE, "sha256", None)

    monkeypatch.setattr(runtime, "PIP", FAILS)
    assert runtime.install(tmp_path / "site")["pyodide"].startswith(runtime.CDN)

    later = f"numpy-2.6.0-{runtime._PINS['platform']}.whl"
    has_only_later = f"import sys; assert '>=' in sys.argv[-1]; open({later!r}, 'w')"
    monkeypatch.setattr(runtime, "PIP", (sys.executable, "-c", has_only_later))
    found = runtime.install(tmp_path / "site")
    assert found["numpy"].endswith(later) and (tmp_path / "site" / found["numpy"]).exists()
    assert (tmp_path / "site" / found["pyodide"]).exists()
    assert f"{later}, for which no hash is pinned" in capsys.readouterr().out


def test_the_site_is_served_to_this_computer_alone(tmp_path):
    (tmp_path / "index.html").write_text("front")
    command = [sys.executable, "-m", "tools.site.serve", tmp_path, "--port"]
    with subprocess.Popen([*command, "0"], stdout=subprocess.PIPE, text=True) as serving:
        try:
            url = serving.stdout.readline().split()[1]
            assert url.startswith("http://127.0.0.1:") and urlopen(url).read() == b"front"
        finally:
            serving.terminate()
    with server(tmp_path) as taken:
        assert taken.server_address[0] == "127.0.0.1"
        refused = subprocess.run([*command, str(taken.server_port)], capture_output=True, text=True)
    assert "make serve PORT=" in refused.stderr
