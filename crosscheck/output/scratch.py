"""Files in the system's temporary folder. Trouble there is the machine's, and is told as such."""

import errno
import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from crosscheck.errors import InputError, printable

_BLOCK = bytes(8192)  # a shorter write might still fit into the file's last block on a full disk
_LITTLE_BYTES = 10_000_000


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """A new temporary folder, which is removed at the end."""
    try:
        folder = tempfile.TemporaryDirectory(prefix="crosscheck-", ignore_cleanup_errors=True)
    except OSError as error:
        raise no_room(Path(tempfile.tempdir or "."), error) from None
    with folder as name:
        yield Path(name)


def require_room(file: Path) -> None:
    """Stop the run if this file in a scratch folder cannot grow. The file stays as it is."""
    try:
        with file.open("ab", buffering=0) as stream:
            size = stream.tell()
            try:
                stream.write(_BLOCK)
                stream.write(_BLOCK)  # a write that finds some room is cut short, with no error
            finally:
                stream.truncate(size)
    except OSError as error:
        raise no_room(file.parent.parent, error) from None


def rule_out_a_full_disk(folder: Path, messages: Iterable[str]) -> None:
    """Stop the run if a candidate may have failed for want of room, with these messages.

    It may have removed its own temporary files by now, so a little free space proves nothing.
    """
    full = OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
    is_said = any(str(full.strerror) in message for message in messages)
    if is_said or shutil.disk_usage(folder).free < _LITTLE_BYTES:
        raise no_room(folder.parent, full)
    for file in [*folder.iterdir(), folder / "probe"]:
        require_room(file)


def no_room(temporary: Path, error: OSError) -> InputError:
    return InputError(
        f"{printable(str(temporary), 500)}: cannot write in the temporary folder "
        f"({error.strerror}). Free some space there, or set TMPDIR to another folder."
    )
