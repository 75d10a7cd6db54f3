"""`python -m qlib verify`, and the version that it reports."""

import dataclasses
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import qlib
from qlib import _version, papers, replication
from qlib.__main__ import main
from qlib.replication import _printed, _published, _verify
from qlib.replication._sources import SOURCES


def test_it_passes_and_says_what_it_compared(tmp_path):
    command = [sys.executable, "-m", "qlib", "verify", "--all"]
    run = subprocess.run(command, cwd=Path(qlib.__file__).parents[1], capture_output=True)
    report = run.stdout.decode("ascii")  # which any terminal can show
    assert run.returncode == 0 and not run.stderr, report
    assert all(words in report for words in (qlib.full_version(), "SciPy", "1e-08", "109 match"))
    assert all(f"  {text}  " in report for text in papers.elsayed.printed())


def test_alone_it_gives_help(capsys):
    assert main([]) == 0 and "verify" in capsys.readouterr().out


def spoiled(value):
    if dataclasses.is_dataclass(value):
        return type(value)(*map(spoiled, dataclasses.astuple(value)))
    if isinstance(value, tuple):
        return getattr(value, "_make", tuple)(map(spoiled, value))
    return value * 1.001


METHODS = {
    "lecture": "state_probabilities erlang_b erlang_c mean_delay",
    "gupta": "roots solve solve_unlimited me2 me2_roots",
    "singh": "alpha a b distribution loss_probability mean_number mean_system_time mean_wait",
    "ryba": "riordan riordan_roots embedded_distribution time_distribution one_server",
    "elsayed": "R L Lq2 W tau probabilities",
}


@pytest.mark.parametrize(
    ("source", "name"), [(s, name) for s, names in METHODS.items() for name in names.split()]
)
def test_a_tenth_of_a_percent_fails_and_names_the_source(source, name, monkeypatch, capsys):
    owner = papers.elsayed.Queue if source == "elsayed" else getattr(papers, source)
    if callable(right := vars(owner)[name]):
        monkeypatch.setattr(owner, name, lambda *given, **named: spoiled(right(*given, **named)))
    else:
        compute = getattr(right, "fget", None) or right.func
        monkeypatch.setattr(owner, name, property(lambda queue: spoiled(compute(queue))))
    others = {key: SOURCES[key] for key in ("lecture", "singh", source)}  # the quick ones
    monkeypatch.setattr(_verify, "SOURCES", others)
    assert main(["verify"]) == 1
    assert capsys.readouterr().out.splitlines()[-1].startswith(f"FAILED: {SOURCES[source]}. ")


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("0.12166106", "0.12166206", "but the book has"),
        ("Probable misprint", "Match", "Var (kind)"),
    ],
)
def test_a_value_or_a_verdict_that_is_not_the_book_s_fails(
    old, new, said, monkeypatch, tmp_path, capsys
):
    (file := tmp_path / "other.csv").write_text(_published.FILE.read_text().replace(old, new))
    monkeypatch.setattr(_published, "FILE", file)
    assert main(["verify"]) == 1 and said in capsys.readouterr().out


def test_a_wrong_solver_fails_too(monkeypatch, capsys):
    monkeypatch.setattr(_printed.BatchMPH1, "decay_rate", 0.97)
    assert main(["verify"]) == 1 and "the independent route gives 0.97" in capsys.readouterr().out


@pytest.mark.parametrize("source", SOURCES)
def test_each_discrepancy_does_change_its_result(source):
    found = replication.discrepancies(source)
    assert (abs(found["As printed"] / found.Independent - 1) > 1e-6).all()


def test_an_unknown_source_is_refused():
    with pytest.raises(ValueError, match="source is 'Gupta'; give one of 'lecture', 'gupta'"):
        replication.methods("Gupta")


def test_the_version_follows_the_code_and_nothing_else(tmp_path):
    shutil.copytree(Path(qlib.__file__).parent, copy := tmp_path / "elsewhere")
    (copy / "README.md").unlink(missing_ok=True)
    file = copy / "papers/singh.py"
    file.write_bytes(file.read_bytes().replace(b"\r\n", b"\n").replace(b"\n", b"\r\n"))
    fingerprint = _version.fingerprint.__wrapped__
    assert qlib.full_version() == f"{qlib.__version__}+{fingerprint(copy)}"
    file.write_bytes(file.read_bytes() + b"#")
    assert fingerprint(copy) not in qlib.full_version()
