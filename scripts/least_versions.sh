#!/bin/sh
# Builds the default release, and reads each format, at exactly the least versions that pyproject.toml declares.
#
#     scripts/least_versions.sh                  both steps, in a scratch folder
#     scripts/least_versions.sh install FOLDER   makes FOLDER/venv
#     scripts/least_versions.sh run FOLDER       uses it
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)

pins() {
    "$folder/venv/bin/python" - "$root/pyproject.toml" <<'PYTHON'
import re
import sys
import tomllib

with open(sys.argv[1], "rb") as file:
    dependencies = tomllib.load(file)["project"]["dependencies"]
for dependency in dependencies:
    floor = re.fullmatch(r"([\w-]+)>=([\d.]+)(,<[\d.]+)?", dependency)
    if not floor:
        sys.exit(f"pyproject.toml: give '{dependency}' its least version, as NAME>=VERSION.")
    print(f"{floor[1]}=={floor[2]}")
PYTHON
}

install() {
    "${PYTHON:-python3}" -m venv "$folder/venv"
    pins >"$folder/pins.txt"
    "$folder/venv/bin/python" -m pip install --quiet -r "$folder/pins.txt" "$root" pytest openpyxl
}

run() {
    mkdir "$folder/study"
    cd "$root"
    cp -R Snakefile config profiles src workflow "$folder/study"
    (cd "$folder/study" && ../venv/bin/snakemake --cores 2 --quiet rules && test -s reports/*/report.pdf)
    # The default release reads only CSV, so it would not try the other readers' libraries.
    "$folder/venv/bin/pytest" -q -p no:cacheprovider -o addopts=--import-mode=importlib \
        -W ignore::pytest.PytestUnknownMarkWarning tests/extracts/test_formats.py
}

case "${1:-}" in
install | run)
    mkdir -p "$2"
    folder=$(cd "$2" && pwd)
    "$1"
    ;;
"")
    folder=$(mktemp -d)
    trap 'rm -rf "$folder"' EXIT
    install
    run
    ;;
*)
    echo "usage: $0 [install FOLDER | run FOLDER]" >&2
    exit 2
    ;;
esac
