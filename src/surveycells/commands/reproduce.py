import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path

from surveycells.audit.archive import require_intact
from surveycells.audit.bundle import Bundle
from surveycells.audit.diff import TOLERANCE, diff
from surveycells.audit.environment import code_files
from surveycells.commands.diff import figure_lines, section
from surveycells.errors import InputError, Problems
from surveycells.files import file_digest, files_under, write_json
from surveycells.keys.inputs import own_name, release_of
from surveycells.pipeline.build import require_usable_id
from surveycells.pipeline.job_messages import read_messages
from surveycells.pipeline.paths import EVIDENCE
from surveycells.pipeline.study import Config, Study
from surveycells.pipeline.study_folder import default_data_dir
from surveycells.places import WORKFLOW
from surveycells.release.surveys import surveys_of
from surveycells.report.changes import described


def run(archive: Path, data_dir: Path | None) -> int:
    require_intact(archive)
    archived = Bundle((archive / "data").resolve())
    require_usable_id(archived.manifest["release"])
    data_dir = data_dir or default_data_dir(archive)
    found = _find_inputs(archived, data_dir.resolve())
    evidence = [step for step in archived.manifest["evidence"] if step != "r_check" or shutil.which("Rscript")]
    if evidence != archived.manifest["evidence"]:
        print("R is not installed, so its cross-check is left out of the rebuilt report.")
    try:
        with tempfile.TemporaryDirectory(prefix="surveycells-") as scratch:
            return _compare(archived, _rebuilt(archived, found, evidence, Path(scratch)))
    finally:
        if archived.manifest["code"]["files"] != code_files():
            print(*_with_its_own_code(archive, archived, data_dir), sep="\n")


def _with_its_own_code(archive: Path, archived: Bundle, data_dir: Path) -> list[str]:
    if not archived.wheel:
        return ["This archive was made with other code. It has format 1, which holds that code's digests but no copy."]
    version = re.match(r"\d+\.\d+", archived.manifest["environment"]["system"]["python"])
    python = f"python{version[0]}" if version else "python3"
    commands: list[list[str | Path]] = [
        [python, "-m", "venv", "audit-env"],
        ["audit-env/bin/pip", "install", "-r", archive / "data/requirements.txt", archive / "data" / archived.wheel],
        ["audit-env/bin/surveycells", "reproduce", archive, "--data-dir", data_dir],
    ]
    return [
        "This archive was made with other code, and holds a copy. If you trust its fingerprint, these commands run it:",
        *(f"    {shlex.join(map(str, command))}" for command in commands),
    ]


def _find_inputs(archived: Bundle, data_dir: Path) -> dict[str, Path]:
    """By digest: in the archive, under the recorded name, or under any name in `data_dir`."""
    found, problems, surveys = {}, Problems(), surveys_of(archived.release)
    in_folder = [path for path in files_under(data_dir) if path.is_file()]
    for name, entry in archived.manifest["inputs"].items():
        survey = surveys.get(release_of(name))
        if not survey or own_name(name) not in (*survey.inputs.given(), "corrections"):
            raise InputError(f"{archived.folder}/manifest.json: the release has no input '{name}'.")
        if survey.synthetic and own_name(name) != "corrections":
            continue
        namesakes = [path for path in in_folder if path.name == entry["file"]]
        candidates = [*files_under(archived.folder / "inputs" / name), *namesakes, *in_folder]
        if match := next((path for path in candidates if file_digest(path) == entry["sha256"]), None):
            found[name] = match
        else:
            state = f"{namesakes[0]} has changed" if namesakes else f"{entry['file']} is not in {data_dir}"
            problems.add(f"{state}: {name} must have the SHA-256 {entry['sha256']}. Name its folder with --data-dir.")
    problems.raise_any()
    return found


def _rebuilt(archived: Bundle, found: Mapping[str, Path], evidence: list[str], scratch: Path) -> Bundle:
    """By the workflow itself."""
    release_id = archived.manifest["release"]
    for name, path in found.items():
        link = scratch / "data" / name / Path(archived.manifest["inputs"][name]["file"]).name
        link.parent.mkdir(parents=True)
        link.symlink_to(path)
    config = {"releases": [release_id], "reproduce": str(archived.folder), "data_dir": str(scratch / "data")}
    Study(Config.model_validate(config), scratch).sound_build(release_id)  # so that a fault is an error of our own
    (scratch / "archived").symlink_to(archived.folder)  # Snakemake would take braces in its own path for wildcards
    write_json(scratch / "config.json", {**config, "reproduce": "archived"})
    targets = ["reports", *(target for target in EVIDENCE if target in evidence)]
    options = [f"--snakefile={WORKFLOW / 'Snakefile'}", "--configfile=config.json", "--cores=all", "--profile=none"]
    done = subprocess.run(
        [sys.executable, "-m", "snakemake", *targets, *options],
        cwd=scratch,
        capture_output=True,
        text=True,
        errors="replace",
    )
    if done.returncode:
        problems = dict.fromkeys(each.text for each in read_messages(scratch) if each.kind == "error")
        if problems:
            raise InputError(*problems)
        raise InputError(f"the rebuild failed: {done.stderr[-2000:]}")
    return Bundle(scratch / "reports" / release_id)


def _compare(archived: Bundle, rebuilt: Bundle) -> int:
    found = diff(archived, rebuilt)
    before, after = archived.manifest["outputs"], rebuilt.manifest["outputs"]
    names = list({**before, **after})
    differing = [name for name in names if before.get(name) != after.get(name)]
    if differing:
        print(f"Bytes: {len(differing)} of {len(names)} files differ: {', '.join(differing)}")
    else:
        print(f"Bytes: all {len(before)} files are identical.")
    if found.numbers_agree:
        print(f"Numbers: all agree, to {TOLERANCE:g} relative.")
    else:
        print("Numbers: they DIFFER.", *figure_lines(found, archived, rebuilt), sep="\n")
    for heading in ("Inputs", "Code", "Environment"):
        print(*section(heading, described(found)[heading]), sep="\n")
    return 0 if found.numbers_agree else 1
