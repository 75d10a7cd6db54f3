"""The command `python -m qlib`."""

import argparse
import sys

import qlib
from qlib.replication import _verify


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="python -m qlib",
        description="qlib solves five classic queueing models. It comes with the book Five Queues.",
        epilog="To solve a queue of your own, import qlib in Python, and see help(qlib).",
    )
    parser.add_argument("--version", action="version", version=qlib.full_version())
    verify = parser.add_subparsers(dest="command", title="commands").add_parser(
        "verify",
        help="recompute the book's replication of its five sources",
        description="Recompute the replication report. The exit status is 1 if anything differs "
        "from what the book publishes, and otherwise 0.",
    )
    verify.add_argument("--all", action="store_true", help="list every value that is compared")
    options = parser.parse_args(arguments)
    if not options.command:
        parser.print_help()
        return 0
    return 0 if _verify.report(options.all) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
