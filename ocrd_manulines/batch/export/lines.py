"""The export of line images with their texts and their index."""

from __future__ import annotations

import logging
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path
from tempfile import TemporaryFile

from ...errors import InputError
from ...formats.annotations import image_of, read_document
from ...formats.content import checksum, content_of, lines_checksum
from ...formats.files import write_atomically
from ...formats.images.loading import read_header
from ...formats.line_index import INDEX, LINES_FOLDER, TRUTH, IndexRow, index_bytes, index_header, read_index
from ...memory import reuse_freed_memory
from ...records import Line
from ..line_folder import LINE_NAME, SHAPE_TAG, TEXT_TAG, is_of_another_page, named_lines, tags_of, update_line_images
from ..linked_images import warn_of_dewarped_image
from ..run import INTERRUPTED, say
from .choice import LineChoice, type_of_line
from .results import ResultFile
from .run import Exported, run_export

LOG = logging.getLogger("ocrd.manulines.batch")
KEPT_MEGABYTES = 256  # for a page at its full size


@dataclass(frozen=True)
class LinesJob:
    """Writes the images and texts of a page's chosen lines, and returns their rows of the index."""

    result: ResultFile
    folder: Path
    choice: LineChoice
    height: int | None
    max_megapixels: float
    overwrite: bool = False

    def __call__(self) -> Exported:
        reuse_freed_memory(KEPT_MEGABYTES)
        document = read_document(self.result.path)
        stated = content_of(document)
        image = image_of(self.result.path, document.page.get("imageFilename", "").strip())
        header = read_header(image, self.max_megapixels)
        has_moved = document.fit(header)
        page = content_of(document) if has_moved else stated
        page = replace(page, width=header.width, height=header.height, orientation=document.turn)
        warn_of_dewarped_image(document)
        regions = {line.id: region for region in page.regions for line in region.lines}
        lines = {name: line for name, line in named_lines(page).items() if self.choice.takes(line, regions[line.id])}
        folder = self.folder / (self.result.stem + LINES_FOLDER)
        if not self.overwrite and is_of_another_page(folder, lines, image):
            raise InputError(f"{folder}: holds the lines of another image; choose another folder, or use --overwrite")
        did_work = _clear_outdated_texts(folder, lines)
        did_work |= update_line_images(folder, lines, image, self.max_megapixels, self.height)
        did_work |= _write_truth(folder, lines)
        state = lines_checksum(stated.lines)
        rows = [
            IndexRow(
                file=f"{folder.name}/{name}.png",
                page=self.result.stem,
                id=line.id,
                type=type_of_line(line, regions[line.id]),
                confidence=line.confidence,
                text=line.text or "",
                region=regions[line.id].id,
                region_type=regions[line.id].type or "",
                checksum=state,
            )
            for name, line in lines.items()
        ]
        return Exported(did_work or not lines, rows)


def export_lines(jobs: Sequence[LinesJob], folder: Path, workers: int) -> int:
    """Do the jobs, write the index of all their lines, and return the exit status."""
    index = folder / INDEX
    if index.exists() and _was_filled_in(index):
        say(f"Warning: {index} has text that was entered since, and is kept as {_set_aside(index).name}")
    with TemporaryFile(dir=folder) as rows:  # which would fill the memory for a large collection
        rows.write(index_header())
        status = run_export(jobs, workers, lambda page: rows.write(index_bytes(page)))
        if status != INTERRUPTED:
            rows.seek(0)
            write_atomically(index, rows)
    listed = {job.result.stem + LINES_FOLDER for job in jobs}
    if others := sorted(path.name for path in folder.glob(f"*{LINES_FOLDER}") if path.name not in listed):
        say(f"Warning: {index} does not list the folders of other pages that are there: {', '.join(others)}")
    return status


def _clear_outdated_texts(folder: Path, lines: Mapping[str, Line]) -> bool:
    """A text beside an image that will show another line would be imported, or trained on, as that line's."""
    kept = removed = 0
    for path, name in list(_texts_in(folder)):
        tags, line = tags_of(folder / f"{name}.png"), lines.get(name)
        is_current = line is not None and tags.get(SHAPE_TAG) == lines_checksum([line])
        if path.name == name + TRUTH:
            text, wanted = path.read_bytes().decode(errors="replace"), line.text if line else None
            if text == wanted:
                continue
            if tags.get(TEXT_TAG) == checksum(text):  # an earlier export wrote it
                path.unlink()
                removed += 1
                continue
            is_current = is_current and not wanted
        if not is_current:
            _set_aside(path)
            kept += 1
    if kept:
        LOG.warning("%d text files in %s no longer belong to their image, and are kept as *.old", kept, folder)
    return bool(kept or removed)


def _texts_in(folder: Path) -> Iterator[tuple[Path, str]]:
    for path in folder.glob("*.txt"):
        if LINE_NAME.fullmatch(name := path.name.partition(".")[0]):
            yield path, name


def _write_truth(folder: Path, lines: Mapping[str, Line]) -> bool:
    texts = ((folder / (name + TRUTH), line.text) for name, line in lines.items())
    missing = [(path, text) for path, text in texts if text and not path.exists()]
    for path, text in missing:
        write_atomically(path, text.encode(), sync=False)  # a rerun compares each with its line
    return bool(missing)


def _was_filled_in(index: Path) -> bool:
    """Whether an index has any text that is not the one with which its image was exported."""
    try:
        texts = ((index.parent / row.file, row.text) for row in read_index(index))
        return any(text and tags_of(picture).get(TEXT_TAG) != checksum(text) for picture, text in texts)
    except InputError:
        return True


def _set_aside(path: Path) -> Path:
    names = (path.with_name(f"{path.name}{f'.{number}' * (number > 1)}.old") for number in count(1))
    return path.rename(next(name for name in names if not name.exists()))
