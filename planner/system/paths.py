"""Where the program's own files are, and how to write a user's file safely."""

from __future__ import annotations

import contextlib
import errno
import os
import shutil
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
# Holds app.py, pages/, sample_data/ and .streamlit/. A wheel carries them inside the package.
APP_FOLDER = _PACKAGE / "_app" if (_PACKAGE / "_app").is_dir() else _PACKAGE.parent


def write_atomically(path: str | os.PathLike[str], data: bytes) -> None:
    """After a kill or an OSError the path holds its earlier content, never a part of the new."""
    target = Path(os.path.realpath(path))
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(path))
    draft = target.parent / f".inbound-planner-{os.urandom(6).hex()}.tmp"
    try:
        with draft.open("xb") as file:
            with contextlib.suppress(OSError):  # no earlier file, or a drive without permissions
                shutil.copymode(target, draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
