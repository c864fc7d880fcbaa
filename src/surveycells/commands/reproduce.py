import contextlib
import shutil
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from surveycells.audit.archive import require_intact
from surveycells.audit.bundle import Bundle
from surveycells.audit.diff import TOLERANCE, diff
from surveycells.commands.diff import figure_lines, section
from surveycells.commands.study_folder import default_data_dir
from surveycells.doubts import Doubt
from surveycells.errors import InputError, Problems
from surveycells.files import file_digest, files_under
from surveycells.pipeline.build import Build, asset_paths, require_usable_id
from surveycells.pipeline.direct import run_build
from surveycells.pipeline.paths import Paths
from surveycells.release.load import load_corrections
from surveycells.report.changes import described


def run(archive: Path, data_dir: Path | None) -> int:
    require_intact(archive)
    archived = Bundle((archive / "data").resolve())
    require_usable_id(archived.manifest["release"])
    found = _find_inputs(archived, (data_dir or default_data_dir(archive)).resolve())
    evidence = [step for step in archived.manifest["evidence"] if step != "r_check" or shutil.which("Rscript")]
    if evidence != archived.manifest["evidence"]:
        print("R is not installed, so its cross-check is left out of the rebuilt report.")
    with tempfile.TemporaryDirectory(prefix="surveycells-") as scratch, contextlib.chdir(scratch):
        build = _build(archived, found)
        run_build(build, evidence)
        return _compare(archived, Bundle(Paths(build.id).reports))


def _find_inputs(archived: Bundle, data_dir: Path) -> dict[str, Path]:
    """By digest: in the archive, under the recorded name, or under any name in `data_dir`."""
    found, problems = {}, Problems()
    in_folder = [path for path in files_under(data_dir) if path.is_file()]
    for name, entry in archived.manifest["inputs"].items():
        if archived.release.synthetic and name != "corrections":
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


def _build(archived: Bundle, found: Mapping[str, Path]) -> Build:
    release, release_id = archived.release, archived.manifest["release"]
    inputs = {}
    for name, entry in archived.manifest["inputs"].items():
        if name not in (*release.inputs.given(), "corrections"):
            raise InputError(f"{archived.folder}/manifest.json: the release has no input '{name}'.")
        inputs[name] = Path("data", name, Path(entry["file"]).name) if name in found else Paths(release_id).raw(name)
        if name in found:
            inputs[name].parent.mkdir(parents=True)
            inputs[name].symlink_to(found[name])
    return Build(
        release_id,
        release,
        inputs,
        corrections=load_corrections(inputs["corrections"], release) if release.corrections else [],
        assets={name: archived.source(name) for name in asset_paths(release)},
        superseded=archived.source("superseded") if archived.source("superseded").is_dir() else None,
        compared={other: archived.source(f"compared/{other}.parquet") for other in release.compared_releases},
        doubts=[Doubt(row.about, row.doubt, "") for row in _doubts_of_the_text(archived)],
    )


def _doubts_of_the_text(archived: Bundle) -> list[Any]:
    """The written-out release file no longer shows them."""
    rows = archived.table("doubts").itertuples() if archived.has("doubts") else ()
    return [row for row in rows if row.source == "release file"]


def _compare(archived: Bundle, rebuilt: Bundle) -> int:
    found = diff(archived, rebuilt)
    before, after = archived.manifest["outputs"], rebuilt.manifest["outputs"]
    differing = [name for name in {**before, **after} if before.get(name) != after.get(name)]
    if differing:
        print(f"Bytes: {len(differing)} of {len(before)} files differ: {', '.join(differing)}")
    else:
        print(f"Bytes: all {len(before)} files are identical.")
    if found.numbers_agree:
        print(f"Numbers: all agree, to {TOLERANCE:g} relative.")
    else:
        print("Numbers: they DIFFER.", *figure_lines(found, archived, rebuilt), sep="\n")
    for heading in ("Inputs", "Code", "Environment"):
        print(*section(heading, described(found)[heading]), sep="\n")
    return 0 if found.numbers_agree else 1
