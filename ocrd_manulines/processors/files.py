"""Adding files to a workspace. Core writes them in place, so a killed run would leave half of one."""

from __future__ import annotations

from pathlib import Path

from ocrd import Workspace
from ocrd_utils import config

from ..formats.files import fitting_name, write_atomically


def check_id_is_free(workspace: Workspace, file_id: str) -> None:
    """Raise what core raises for a file that is there and may not be replaced."""
    if config.OCRD_EXISTING_OUTPUT != "OVERWRITE" and next(workspace.mets.find_files(ID=file_id), None):
        raise FileExistsError(f"a file with the ID {file_id} exists already; use --overwrite to replace it")


def add_whole_file(
    workspace: Workspace, group: str, name: str, page_id: str | None, mimetype: str, content: bytes
) -> str:
    """Write the file, then list it in the METS with its name's stem as its ID. Returns its path from there."""
    file_id, dot, suffix = name.rpartition(".")
    check_id_is_free(workspace, file_id)
    filename = f"{group}/{fitting_name(file_id, dot + suffix)}"
    Path(workspace.directory, group).mkdir(parents=True, exist_ok=True)
    write_atomically(Path(workspace.directory, filename), content)
    workspace.add_file(group, file_id=file_id, page_id=page_id, local_filename=filename, mimetype=mimetype)
    return filename
