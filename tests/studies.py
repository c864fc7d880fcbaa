"""A study folder under test, run in this process or through Snakemake."""

import contextlib
import io
import json
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pandas as pd
import yaml
from dry_run import planned_jobs
from needs import ROOT, program
from samples import DESIGN, uneven

from surveycells.cli import main
from surveycells.extracts.readers.opening import open_extract
from surveycells.files import file_digest, files_under
from surveycells.keys.file_options import FileOptions
from surveycells.pipeline import job as jobs

# The steps in the order of a build, by the names of their logs.
STEPS = ["persons", "estimates", "icc", "usual_intake", "comparisons", "simulate", "r_files", "r_check", "publish"]
STEPS += ["page_and_workbook", "text_pdf", "table_pdf", "docx", "finish", "confirm", "index"]
SMALL = {
    "title": "A small synthetic survey",
    "date": "2026-01-15",
    "inputs": {"persons": {"path": "persons.*", "id": ["id"]}},
    "design": DESIGN,
    "dimensions": {"group": {"One": {"group": [1]}, "Two": {"group": [2]}, "Rare": {"group": [3]}}},
    "tables": {"Group": ["group"]},
    "items": {"y": {"label": "Milk", "unit": "g"}},
}


class Study:
    def __init__(self, folder, release_id="small"):
        self.folder, self.id, self.data_dir = Path(folder), release_id, Path("data")
        (self.folder / "data").mkdir(parents=True, exist_ok=True)
        self.write("config/config.yaml", f"releases: [{release_id}]\n")

    @classmethod
    def small(cls, folder, persons=None, **keys):
        study = cls(folder)
        study.write("data/persons.csv", (uneven() if persons is None else persons).to_csv(index=False))
        study.describe(**keys)
        return study

    @classmethod
    def shipped(cls, folder, release_id, data_dir="data"):
        shutil.copytree(ROOT / "config", Path(folder) / "config")
        study = cls(folder, release_id)
        study.data_dir = Path(data_dir)
        return study

    def __truediv__(self, name):
        return self.folder / name

    @property
    def release_file(self):
        return self / f"config/releases/{self.id}.yaml"

    @property
    def reports(self):
        return self / f"reports/{self.id}"

    def copy(self, folder):
        shutil.copytree(self.folder, folder, dirs_exist_ok=True)
        study = Study(folder, self.id)
        study.data_dir = self.data_dir
        return study

    def write(self, name, content):
        (self / name).parent.mkdir(parents=True, exist_ok=True)
        (self / name).write_bytes(content.encode() if isinstance(content, str) else content)

    def describe(self, **keys):
        self.write(self.release_file, yaml.safe_dump({**SMALL, **keys}, sort_keys=False))

    def table(self, name):
        return pd.read_parquet(self / f"results/{self.id}/{name}.parquet")

    def digests(self):
        files = [*files_under(self / "results"), *files_under(self / "reports")]
        return {path.relative_to(self.folder).as_posix(): file_digest(path) for path in files}

    def build(self, until="estimates", evidence=()):
        """Carries out the jobs of a dry run in this process, which is quicker, and raises their warnings and errors."""
        later = STEPS[STEPS.index(until) + 1 :]
        config = {"releases": [self.id], "data_dir": str(self.data_dir)}
        with contextlib.chdir(self.folder):
            for function, description in planned_jobs(config, {"reports", *evidence}):
                told = json.loads(description)
                step = told.get("step", function.partition(".")[2]).partition(".")[0]
                if step not in later or told["wildcards"].get("release") not in (self.id, None):
                    jobs.run(function, description)

    def command(self, *arguments):
        """The exit status and output of `surveycells`."""
        output = io.StringIO()
        with contextlib.chdir(self.folder), contextlib.redirect_stdout(output), contextlib.redirect_stderr(output):
            return main([str(argument) for argument in arguments]), output.getvalue()

    def snakemake_command(self, *arguments, cores=8, root=ROOT):
        places = ["--snakefile", str(root / "Snakefile"), "--directory", str(self.folder)]
        return [sys.executable, "-m", "snakemake", *arguments, "--cores", str(cores), *places]

    def snakemake(self, *arguments, succeeds=True, cores=8, root=ROOT, **environment):
        command = self.snakemake_command(*arguments, cores=cores, root=root)
        return run(command, self.folder, succeeds, **environment)


def run(command, cwd, succeeds=True, **environment):
    """Returns all that it prints."""
    done = subprocess.run(
        command, cwd=cwd, env=os.environ | environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    )
    assert (done.returncode == 0) == succeeds, done.stdout[-5000:]
    assert "Traceback" not in done.stdout, done.stdout[-5000:]
    return done.stdout


def pdf_text(path, *options):
    return " ".join(run([program("pdftotext"), *options, str(path), "-"], ROOT).split())


def published_text(study):
    texts = [pdf_text(path) for path in study.reports.rglob("*.pdf")]
    for path in study.reports.rglob("*.*"):
        if path.suffix == ".xlsx":
            texts += [frame.to_csv() for frame in pd.read_excel(path, sheet_name=None, engine="openpyxl").values()]
        elif path.suffix in (".parquet", ".rds"):
            header = open_extract(path, FileOptions(), {}).header
            texts += [
                batch.to_csv() for batch in open_extract(path, FileOptions(), dict.fromkeys(header, False)).batches()
            ]
        elif path.suffix == ".docx":
            texts.append(zipfile.ZipFile(path).read("word/document.xml").decode())
        elif path.suffix != ".pdf":
            texts.append(path.read_text("utf-8"))
    return "\n".join(texts)
