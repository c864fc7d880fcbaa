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
                table = files.enter_context(pikepdf.open(path))
                first_page = len(book.pages)
                _append(book, table)
                labels += [first_page, Dictionary(S=Name.D, P=f"Table {number}, page ")]
                outline.root.append(pikepdf.OutlineItem(str(table.docinfo.Title), first_page))
                if "/Metadata" in book.Root and "/Metadata" not in table.Root:  # it lacks a glyph
                    del book.Root.Metadata
        book.Root.PageLabels = Dictionary(Nums=Array(labels))
        content = io.BytesIO()
        packed = pikepdf.ObjectStreamMode.generate
        book.save(content, deterministic_id=True, fix_metadata_version=False, object_stream_mode=packed)
    return with_clear_stream_ends(content.getvalue())


def _append(book: pikepdf.Pdf, table: pikepdf.Pdf) -> None:
    """A page's key in the parent tree leads from its marked content back to the tags."""
    book_tags = book.Root.StructTreeRoot
    first_page = len(book.pages)
    book.pages.extend(table.pages)
    table_tags = book.copy_foreign(table.Root.StructTreeRoot)
    offset = len(book_tags.ParentTree.Nums) // 2
    keys_and_tags = list(table_tags.ParentTree.Nums)
    for key, tags in zip(keys_and_tags[::2], keys_and_tags[1::2], strict=True):
        book_tags.ParentTree.Nums.append(int(key) + offset)
        book_tags.ParentTree.Nums.append(tags)
    for page in book.pages[first_page:]:
        page.obj.StructParents = int(page.obj.StructParents) + offset
    document = book_tags.K[0]
    part = table_tags.K[0]
    part.S = Name.Part
    part.P = document
    document.K.append(part)
