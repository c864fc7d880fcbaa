"""What the jobs of a run had to say, kept as data so that the run can repeat it at its end."""

import json
import shutil
import uuid
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

from surveycells.files import write_text
from surveycells.messages import Message
from surveycells.pipeline.receipts import FOLDER


def leave_messages(root: Path, messages: Sequence[Message]) -> None:
    if messages:
        write_text(_folder(root) / f"{uuid.uuid4().hex}.messages", json.dumps([asdict(each) for each in messages]))


def read_messages(root: Path) -> list[Message]:
    files = sorted(_folder(root).glob("*.messages"), key=lambda path: path.stat().st_mtime_ns)
    return [Message(**each) for path in files for each in json.loads(path.read_bytes())]


def clear_messages(root: Path) -> None:
    shutil.rmtree(_folder(root), ignore_errors=True)


def _folder(root: Path) -> Path:
    return root / FOLDER / ".messages"
