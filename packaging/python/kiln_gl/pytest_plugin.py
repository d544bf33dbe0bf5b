"""pytest --kiln, and the fixture kiln_expect.

A reference is named after its test alone, and each has a report of its own, so no two tests share a file, whichever
process runs them.
"""

import hashlib
import re
import subprocess
import tempfile
from pathlib import Path
from typing import Any, List, Optional, Tuple, Union

import pytest

from . import KilnError, _files, _pictures, use

LONGEST_NAME = 100


def pytest_addoption(parser: Any) -> None:
    group = parser.getgroup('kiln')
    group.addoption('--kiln', action='store_true', help='render on Kiln, as kiln_gl.use() does')
    group.addoption('--kiln-update', action='store_true', help='record the references of kiln_expect')
    parser.addini('kiln_references', "kiln_expect's folder, from each test file's own", default='shots')
    parser.addini('kiln_tolerance', "as kiln-run's --tolerance: LEVELS[,PIXELS[%]]", default='0')


def _use() -> Path:
    try:
        return use()
    except KilnError as error:
        raise pytest.UsageError(f'--kiln: {error}') from None


def pytest_load_initial_conftests(early_config: Any) -> None:
    """A conftest.py may import something that loads GL."""
    if early_config.known_args_namespace.kiln:
        _use()


def pytest_configure(config: Any) -> None:
    """The hook above is not called if it is a conftest.py that names this plugin."""
    if config.getoption('kiln'):
        _use()


def pytest_report_header(config: Any) -> List[str]:
    return [f'kiln: {_use()}'] if config.getoption('kiln') else []


def _file_stem(name: str) -> str:
    """A name that has to be changed gets a hash, so that it stays unlike every other."""
    stem = re.sub(r'[^A-Za-z0-9_.,=+@\[\]-]', '_', name)[:LONGEST_NAME]
    return stem if stem == name else f'{stem}~{hashlib.sha256(name.encode("utf-8", "replace")).hexdigest()[:8]}'


class Expectation:
    def __init__(self, folder: Path, test: str, tolerance: str, update: bool) -> None:
        self._folder, self._test, self._tolerance, self._update = folder, test, tolerance, update
        self._names: List[str] = []

    def _take_name(self, name: Optional[str]) -> str:
        name = name or str(len(self._names) + 1)
        if name in self._names:
            raise ValueError(f'this test already has a picture named {name!r}')
        self._names.append(name)
        return _file_stem(self._test if name == '1' else f'{self._test}-{name}') + '.png'

    def __call__(self, picture: Any, name: Optional[str] = None, *, size: Optional[Tuple[int, int]] = None,
                 tolerance: Union[int, str, None] = None) -> None:
        """Fails the test unless the picture matches its reference.

        It may be the path of a PNG file, a Pillow image, or an array of rows from the top, of bytes or floats. With
        `size`, a width and a height, it is what glReadPixels gives: packed rows from the bottom.
        """
        __tracebackhide__ = True
        flags = ['--update'] if self._update else [f'--tolerance={self._tolerance if tolerance is None else tolerance}']
        with tempfile.TemporaryDirectory(prefix='kiln-') as scratch:
            file = Path(scratch, self._take_name(name))
            file.write_bytes(_pictures.to_png(picture, size))
            done = subprocess.run([str(_files.launcher()), f'--expect={self._folder}', f'--compare={file}', *flags],
                                  stdout=subprocess.PIPE, stderr=subprocess.STDOUT, errors='replace')
        if done.returncode:
            pytest.fail(done.stdout.replace('kiln-run: ', '').replace(' --update', ' --kiln-update').strip())


@pytest.fixture
def kiln_expect(request: Any) -> Expectation:
    """Call it with a picture, to compare that with this test's reference. --kiln-update records the references."""
    file, config = Path(str(request.node.fspath)), request.config
    test = '.'.join(node.name for node in request.node.listchain() if isinstance(node, (pytest.Class, pytest.Item)))
    return Expectation(file.parent / config.getini('kiln_references') / file.stem, test,
                       config.getini('kiln_tolerance'), config.getoption('kiln_update'))
