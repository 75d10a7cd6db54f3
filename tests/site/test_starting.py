"""When the page's Python starts, on which servers, and what the page says if it cannot."""

import hashlib
import json
import os
import re
import shutil
import socket
import subprocess
import time
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.serving import serve
from tests.site.cells import FIRST, PATIENCE, edit, printed, run
from tools.outputs import runtime

NGINX = shutil.which("nginx", path=f"{os.environ['PATH']}:/usr/sbin")
TYPES = Path("/etc/nginx/mime.types")
CONFIGURATION = """
daemon off; master_process off; pid nginx.pid; error_log stderr; events {{}}
http {{
    include {types}; default_type application/octet-stream; access_log off;
    client_body_temp_path tmp; proxy_temp_path tmp; fastcgi_temp_path tmp;
    uwsgi_temp_path tmp; scgi_temp_path tmp;
    server {{ listen 127.0.0.1:{port}; root "{root}"; }}
}}
"""


def test_reading_fetches_nothing_and_the_first_edit_starts_python(visit, carried):
    page, asked = visit(FIRST), []
    page.context.on("request", lambda request: asked.append(request.url))
    page.reload()
    cell = page.locator(".live-code").first
    cell.get_by_role("textbox").click()
    page.locator("#cell-your-queue .results").scroll_into_view_if_needed()
    assert asked and not any("pyodide" in url or "worker" in url for url in asked)
    with page.context.expect_event("request", lambda r: r.url.endswith(".whl"), timeout=PATIENCE):
        edit(cell, "8, 10", "2, 2")
    assert (run(cell), printed(cell)) == ("Done.", "[1. 2. 2.]\n")
    assert sum(url.endswith(".wasm") for url in asked) == 1


@pytest.mark.skipif(not (NGINX and TYPES.exists()), reason="nginx is not installed")
def test_behind_a_stock_nginx(browser, site, carried, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    (tmp_path / "nginx.conf").write_text(CONFIGURATION.format(types=TYPES, port=port, root=site))
    command = [NGINX, "-p", tmp_path, "-c", "nginx.conf", "-e", "stderr"]
    with subprocess.Popen(command) as nginx, browser.new_context() as context:
        try:
            while nginx.poll() is None and not (tmp_path / "nginx.pid").exists():
                time.sleep(0.05)
            page = context.new_page()
            page.route("**/tex-chtml.js", lambda route: route.fulfill(body=""))
            page.goto(f"http://127.0.0.1:{port}/{FIRST}.html")
            cell = page.locator("#cell-your-queue")
            edit(cell, "c = 10", "c = 15")
            assert run(cell) == "Done." and "probability: 0.0091009" in printed(cell)
        finally:
            nginx.terminate()


def test_a_failed_start_says_why(browser, served, site, carried):
    worker = (site / "_static/python/worker.js").read_text(encoding="utf-8")
    script = {"content_type": "text/javascript"}
    with browser.new_context() as context:
        page = context.new_page()
        page.route("**/tex-chtml.js", lambda route: route.fulfill(body=""))
        page.goto(f"{served}/{FIRST}.html")
        for files, answer, said in [
            ("*.wasm", {"body": "not WebAssembly"}, "could not compile its WebAssembly"),
            ("*.wasm", None, "Check your connection"),
            ("*.whl", {"status": 404}, r"\.whl with the error 404"),
            ("pyodide.js", {"body": "", "content_type": "text/plain"}, "pyodide.js as text/plain"),
            ("worker.js*", {"body": "", "content_type": "text/plain"}, "scripts as text/plain"),
            ("worker.js*", {"status": 403}, "with the error 403"),
            ("worker.js*", {"body": f"delete self.WebAssembly;{worker}", **script}, "turned off"),
        ]:
            context.route(
                f"**/{files}",
                lambda route, _, a=answer: route.fulfill(**a) if a else route.abort(),
            )
            status = run(page.locator(".live-code").first)
            assert re.match(f"Python could not start.*{said}", status), status
            assert ("connection" in status) == (answer is None)
            context.unroute(f"**/{files}")
        expect(page.locator(".live-code .printed").first).to_contain_text("416.1")


def test_without_its_own_python_a_site_uses_pyodide_s_cdn(
    browser, site, carried, tmp_path, monkeypatch
):
    """The stand-in fails at first. Its lock file names our wheel as its own NumPy."""
    monkeypatch.setenv("PATH", "")
    monkeypatch.setattr(runtime, "CACHE", tmp_path / "empty")
    described = json.dumps(runtime.install(tmp_path / "unused"))
    monkeypatch.undo()
    (tmp_path / "chapters").mkdir()
    shutil.copytree(
        site / "_static", tmp_path / "_static", ignore=lambda *_: [runtime.FOLDER, "mathjax"]
    )
    html = (site / f"{FIRST}.html").read_text(encoding="utf-8")
    html = re.sub(r'(?<=id="python-runtime">)[^<]+', described, html)
    (tmp_path / f"{FIRST}.html").write_text(html, encoding="utf-8")
    lock = json.loads((carried / "pyodide-lock.json").read_bytes())
    [wheel] = carried.glob("numpy-*.whl")
    digest = hashlib.sha256(wheel.read_bytes()).hexdigest()
    lock["packages"]["numpy"].update(file_name=wheel.name, sha256=digest)
    missing = {"pyodide.asm.wasm"}

    def stand_in(route):
        name, headers = (
            route.request.url.removeprefix(runtime.CDN),
            {"Access-Control-Allow-Origin": "*"},
        )
        if name in missing:
            route.fulfill(status=503, headers=headers)
        elif name == "pyodide-lock.json":
            route.fulfill(json=lock, headers=headers)
        else:
            kind = "text/javascript" if name.endswith(".mjs") else "application/octet-stream"
            route.fulfill(
                path=carried / name.replace(".mjs", ".js"), content_type=kind, headers=headers
            )

    with serve(tmp_path) as url, browser.new_context() as context:
        context.route(f"{runtime.CDN}*", stand_in)
        page = context.new_page()
        page.goto(f"{url}/{FIRST}.html")
        cell = page.locator(".live-code").nth(2)
        assert re.fullmatch(r"Python could not start\. .*asm\.wasm .* 503\. .* again\.", run(cell))
        missing.clear()
        assert run(cell, "print(f'{distribution(2, 2)[2]:.3f}')") == "Done."
        assert printed(cell) == "0.400\n"
