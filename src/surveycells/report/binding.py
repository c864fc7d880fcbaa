"""Binds the report's text and its printed tables into one PDF, without laying anything out again."""

import contextlib
import io
from collections.abc import Mapping
from pathlib import Path

import pikepdf
from pikepdf import Array, Dictionary, Name

from surveycells.report.pdf_streams import with_clear_stream_ends


def bound(text: Path, tables: Mapping[str, Path]) -> bytes:
    """`tables` is by number. Their tags, bookmarks and page labels join those of the text."""
    with contextlib.ExitStack() as files:
        book = files.enter_context(pikepdf.open(text))
        labels: list[int | Dictionary] = [0, Dictionary(S=Name.D)]
        with book.open_outline() as outline:
            for number, path in tables.items():
                table, first = files.enter_context(pikepdf.open(path)), len(book.pages)
                _append(book, table)
                labels += [first, Dictionary(S=Name.D, P=f"Table {number}, page ")]
                outline.root.append(pikepdf.OutlineItem(str(table.docinfo.Title), first))
                if "/Metadata" in book.Root and "/Metadata" not in table.Root:  # it lacks a glyph
                    del book.Root.Metadata
        book.Root.PageLabels = Dictionary(Nums=Array(labels))
        content = io.BytesIO()
        packed = pikepdf.ObjectStreamMode.generate
        book.save(content, deterministic_id=True, fix_metadata_version=False, object_stream_mode=packed)
    return with_clear_stream_ends(content.getvalue())


def _append(book: pikepdf.Pdf, table: pikepdf.Pdf) -> None:
    """A page's key in the parent tree leads from its marked content back to the tags."""
    ours, first = book.Root.StructTreeRoot, len(book.pages)
    book.pages.extend(table.pages)
    theirs, offset = book.copy_foreign(table.Root.StructTreeRoot), len(ours.ParentTree.Nums) // 2
    for at, entry in enumerate(list(theirs.ParentTree.Nums)):
        ours.ParentTree.Nums.append(entry if at % 2 else int(entry) + offset)
    for page in book.pages[first:]:
        page.obj.StructParents = int(page.obj.StructParents) + offset
    part = theirs.K[0]
    part.S, part.P = Name.Part, ours.K[0]
    ours.K[0].K.append(part)
