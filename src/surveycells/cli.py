"""The `surveycells` command. Builds are run by `snakemake`."""

import argparse
import atexit
import gc
import importlib
from collections.abc import Sequence
from importlib import metadata
from pathlib import Path

from surveycells.messages import run_plainly


def main(arguments: Sequence[str] | None = None) -> int:
    gc.set_threshold(100_000)  # a table makes many small objects, and next to no cyclic garbage
    atexit.register(gc.freeze)  # or Python would go through them all once more as it ends
    options = vars(_parser().parse_args(arguments))
    command = importlib.import_module(f"surveycells.commands.{options.pop('command')}")
    return run_plainly(lambda: command.run(**options))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="surveycells", description="Set up, check, preview and audit survey releases."
    )
    parser.add_argument("--version", action="version", version=f"surveycells {metadata.version('surveycells')}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def add(name: str, summary: str, **paths: str) -> argparse.ArgumentParser:
        command = commands.add_parser(name, help=summary, description=summary)
        for argument, meaning in paths.items():
            command.add_argument(argument, metavar=argument.upper(), type=Path, help=meaning)
        return command

    add("init", "write a study folder, in which snakemake builds a report", folder="a new or empty folder")
    check = add("check", "list every problem in a release file and its data", release_file="config/releases/ID.yaml")
    check.add_argument("--explain", action="store_true", help="also tabulate the design, levels, shares and items")
    preview = add(
        "preview", "print a release's tables as text, and write nothing", release_file="config/releases/ID.yaml"
    )
    preview.add_argument("--all", dest="everything", action="store_true", help="print every item's estimates instead")
    either = "reports/archive/ID/rN or reports/ID"
    diff = add("diff", "show what changed between two archives or builds", old=either, new=either)
    diff.add_argument("--all", dest="everything", action="store_true", help="list every change, not the largest 25")
    add("verify", "name any changed, missing or added file of an archive", archive="reports/archive/ID/rN")
    reproduce = add("reproduce", "rebuild an archive from its inputs, and compare", archive="reports/archive/ID/rN")
    for command in (check, preview, reproduce):
        command.add_argument("--data-dir", type=Path, help="folder of the raw files (default: the study's data_dir)")
    return parser
