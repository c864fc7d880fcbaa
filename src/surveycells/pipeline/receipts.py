"""What each finished job was made from, and what it made. A receipt can show a file to be stale, whatever its date."""

import contextlib
from dataclasses import asdict, dataclass
from pathlib import Path

from surveycells.files import read_json, write_json

FOLDER = ".surveycells"


@dataclass(frozen=True)
class Receipt:
    release: str
    step: str
    depends: dict[str, str]  # a setting, a raw file or our code -> its digest
    inputs: dict[str, str]  # an output of another job -> its digest
    outputs: dict[str, str]
    times_edited: int  # how often its outputs were found edited

    def path(self, root: Path) -> Path:
        return root / FOLDER / self.release / f"{self.step}.json"

    def write(self, root: Path) -> None:
        """It takes the place of any other for the same files, as a version with other rules may have left."""
        for other in read_receipts(root, self.release) if self.outputs else ():
            if other.step != self.step and other.outputs.keys() & self.outputs.keys():
                other.path(root).unlink(missing_ok=True)
        write_json(self.path(root), asdict(self))
        (root / FOLDER / ".gitignore").write_text("*\n")  # in place, as jobs may write it at the same time


def read_receipts(root: Path, release: str = "*") -> list[Receipt]:
    receipts = []
    for path in sorted((root / FOLDER).glob(f"{release}/*.json")):
        with contextlib.suppress(OSError, ValueError, TypeError):  # a damaged receipt is no receipt
            receipts.append(Receipt(**read_json(path)))
    return receipts
