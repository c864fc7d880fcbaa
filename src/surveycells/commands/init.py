from pathlib import Path

from surveycells.errors import InputError
from surveycells.files import files_under, write_bytes, write_text
from surveycells.places import SHIPPED, WORKFLOW
from surveycells.release.schema import FILE_NAME, schema_text

_TEMPLATE = Path(__file__).parent / "study_template"


def run(folder: Path) -> int:
    sources = {path.relative_to(_TEMPLATE): path for path in files_under(_TEMPLATE)}
    # An archive's wheel lacks these folders. The template has all that the first build needs.
    for root, part in ((SHIPPED, "config/releases"), (SHIPPED, "config/reference"), (WORKFLOW, "profiles")):
        sources |= {path.relative_to(root): path for path in files_under(root / part)}
    sources[Path(".gitignore")] = sources.pop(Path("gitignore"))
    if taken := [folder / name for name in sources if (folder / name).exists()]:
        raise InputError(f"{taken[0]}: is already there, and nothing was written. Choose a new folder.")
    for name, source in sources.items():
        write_bytes(folder / name, source.read_bytes())
    write_text(folder / "config" / FILE_NAME, schema_text())
    (folder / "data").mkdir(exist_ok=True)
    print(f"Wrote a study in {folder}. There, `snakemake --cores 8` builds a report from synthetic data.")
    print("For your own survey, put its files in data/ and edit config/releases/my-survey.yaml.")
    return 0
