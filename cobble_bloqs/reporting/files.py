"""Writing files so that an old one is replaced only by a complete new one."""

import os
import shutil
import signal
import threading
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path

from cobble_bloqs.errors import CobbleError


def write_whole(path: Path, content: str | bytes) -> None:
    write_together({path: content})


def write_together(files: Mapping[Path, str | bytes]) -> None:
    """All of the files, or after a failure none of them."""
    drafts: dict[Path, Path] = {}
    try:
        for path, content in files.items():
            data = content.encode() if isinstance(content, str) else content
            with _naming(path):
                if path.exists() and not path.is_file():  # A pipe or a device cannot be replaced.
                    path.write_bytes(data)
                    continue
                target = path.resolve()
                target.parent.mkdir(parents=True, exist_ok=True)
                drafts[target] = _beside(target, "tmp")
                drafts[target].write_bytes(data)
                if target.exists():
                    shutil.copymode(target, drafts[target])
        with _signals_held():
            _swap_in(drafts)
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


def _swap_in(drafts: dict[Path, Path]) -> None:
    with ExitStack() as tidy, ExitStack() as undo:
        for target, draft in drafts.items():
            with _naming(target):
                old = _beside(target, "old")
                tidy.callback(old.unlink, missing_ok=True)
                if target.exists():
                    shutil.copy2(target, old)
                draft.replace(target)
                undo.callback(partial(old.replace, target) if old.exists() else target.unlink)
        undo.pop_all()


def _beside(target: Path, kind: str) -> Path:
    return target.with_name(f".{target.name}.{os.getpid()}.{kind}")


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise CobbleError(f"Cannot write {path}: {error.strerror}.") from error


@contextmanager
def _signals_held() -> Iterator[None]:
    """Ctrl-C or a request to stop takes effect afterwards. Only the main thread gets either."""
    held: list[int] = []
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            stack.callback(lambda: signal.raise_signal(held[0]) if held else None)
            for kind in (signal.SIGINT, signal.SIGTERM):
                before = signal.signal(kind, lambda number, _: held.append(number))
                stack.callback(signal.signal, kind, before)
        yield
