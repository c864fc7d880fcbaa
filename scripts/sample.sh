#!/bin/sh
# Builds reports/sample/ from the NHANES 2017-2018 files in the given folder, with both kinds of evidence.
set -eu
release=nhanes-2017-2018
.venv/bin/snakemake --cores 8 simulate r_check --config "releases=[$release]" "data_dir=$1"
mkdir -p reports/sample
cp "reports/$release/report.pdf" "reports/sample/$release.pdf"

# The README's picture: the first page, and two printed tables.
pages=$(mktemp -d)
trap 'rm -r "$pages"' EXIT
pdftoppm -r 94 -l 1 -png -singlefile "reports/$release/report.pdf" "$pages/first"
pdftoppm -r 80 -l 1 -H 509 -png -singlefile "reports/$release/tables/nutrients-by-sex.pdf" "$pages/upper"
pdftoppm -r 80 -l 1 -H 512 -png -singlefile "reports/$release/tables/restaurants-by-sex.pdf" "$pages/lower"
.venv/bin/python - "$pages"/first.png "$pages"/upper.png "$pages"/lower.png <<'PYTHON'
import sys
from PIL import Image, ImageOps

first, upper, lower = (ImageOps.expand(Image.open(path), 2, "#c5ced6") for path in sys.argv[1:])
picture = Image.new("RGB", (first.width + upper.width, first.height), "#c5ced6")
for page, corner in ((first, (0, 0)), (upper, (first.width, 0)), (lower, (first.width, first.height - lower.height))):
    picture.paste(page, corner)
picture.quantize(128).save("reports/sample/pages.png", optimize=True)
PYTHON
