"""Where Kiln is, and how the process was started."""

import os
import shutil
import sys
from pathlib import Path
from typing import Dict


class KilnError(RuntimeError):
    pass


def _is_driver(folder: Path) -> bool:
    return (folder / 'libkiln.so').is_file()


def launcher() -> Path:
    """A wheel has kiln-run inside it. Conda has it in the environment, which may not be active."""
    for prefix in (Path(__file__).absolute().parent, Path(sys.prefix)):
        if _is_driver(prefix / 'lib/kiln'):
            return prefix / 'bin/kiln-run'
    found = shutil.which('kiln-run')
    if not found:
        raise KilnError('this copy of kiln_gl has no driver in it, and kiln-run is not on PATH')
    return Path(found).resolve()


def libraries() -> Path:
    prefix = launcher().parents[1]
    for pattern in ('lib/kiln', 'src/winsys', 'lib64/kiln', 'lib/*/kiln'):
        for folder in filter(_is_driver, prefix.glob(pattern)):
            if set(str(folder)) & set(':;'):
                raise KilnError(f'the loader cannot search {folder}, as its name has a colon or a semicolon')
            return folder.resolve()
    raise KilnError(f'cannot find libkiln.so under {prefix}')


def first_environment() -> Dict[str, str]:
    """As it was before Python, or the program, changed it."""
    try:
        entries = os.fsdecode(Path('/proc/self/environ').read_bytes()).split('\0')
    except OSError:
        return dict(os.environ)
    return {name: value for name, _, value in (entry.partition('=') for entry in entries) if name}
