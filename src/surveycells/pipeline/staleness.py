"""Whether the files of a working folder were made from its releases as they are now."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

from surveycells.files import FileDigests
from surveycells.pipeline.receipts import Receipt, read_receipts


@dataclass
class Staleness:
    root: Path
    files: FileDigests
    dependency_digest: Callable[[str, str], str]  # from a release and the name of something that a rule depends on

    @cached_property
    def receipts(self) -> dict[tuple[str, str], Receipt]:
        return {(each.release, each.step): each for each in read_receipts(self.root)}

    @cached_property
    def _makers(self) -> dict[str, Receipt]:
        return {path: each for each in self.receipts.values() for path in each.outputs}

    @cached_property
    def why_stale(self) -> Callable[[str, str], str | None]:
        return cache(self._why_stale)

    def changed(self, receipt: Receipt) -> str | None:
        """The first dependency that has changed. The code goes first, as other code may have had other settings."""
        for name in sorted(receipt.depends, key=lambda name: not name.startswith("code:")):
            if self.dependency_digest(receipt.release, name) != receipt.depends[name]:
                return name
        return None

    def _why_stale(self, path: str, digest: str) -> str | None:
        """Follows the receipts from a file with this digest back to the raw files."""
        if not (receipt := self._makers.get(path)):
            return f"nothing records how {path} was made"
        if receipt.outputs[path] != digest:
            return f"{path} has changed since it was made or used"
        if changed := self.changed(receipt):
            return f"{path} was made before `{changed}` changed"
        for source, digest_when_used in receipt.inputs.items():
            if reason := self.why_stale(source, digest_when_used):
                return reason
        return None

    def why_unfit(self, products: Iterable[str]) -> str | None:
        """Why these may not be published: one is stale, or was made with a file that has been edited since."""
        waiting, seen = list(products), set()
        for path in waiting:
            if reason := self.why_stale(path, self.files.digest(Path(path))):
                return reason
        while waiting:
            receipt = self._makers.get(waiting.pop())
            if receipt and (receipt.release, receipt.step) not in seen:
                seen.add((receipt.release, receipt.step))
                if edited := self.edited_outputs(receipt):
                    return f"{edited[0]} has changed since it was made"
                waiting += receipt.inputs
        return None

    def edited_outputs(self, receipt: Receipt) -> list[str]:
        return [path for path, digest in receipt.outputs.items() if self.files.digest(Path(path)) not in ("", digest)]
