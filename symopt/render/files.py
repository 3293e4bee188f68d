"""Writing that leaves either the whole new file or the old one."""

import contextlib
import os
from pathlib import Path

from symopt.errors import OutputError


def write_whole(path: Path, content: bytes) -> Path:
    target = Path(os.path.realpath(path))  # write through a link, not over it
    partial = target.with_name(f".{os.urandom(6).hex()}.part")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        partial.write_bytes(content)
        if target.is_file():
            partial.chmod(target.stat().st_mode)
        os.replace(partial, target)
    except OSError as error:
        raise OutputError(f"cannot write {path}: {error.strerror}") from None
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()
    return path
