"""What the tests of the packages share. `tools/test packages` and `tools/test toolchains` run them."""

import os
import shutil
import sys
import tempfile
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
sys.path[:0] = [str(ROOT / 'packaging'), str(ROOT / 'tools/lib')]


@pytest.fixture(scope='session')
def scratch():
    """Outside the checkout, and open to every user."""
    folder = Path(tempfile.mkdtemp(prefix='kiln-packages-'))
    folder.chmod(0o755)
    yield folder
    shutil.rmtree(folder)


@pytest.fixture
def folder(scratch):
    path = Path(tempfile.mkdtemp(dir=scratch))
    path.chmod(0o777)
    return path


@pytest.fixture(autouse=True)
def no_display(monkeypatch):
    for name in list(os.environ):
        if name.startswith(('KILN_', '__EGL', '__GLX', 'PYTHON')) or name.endswith('DISPLAY'):
            monkeypatch.delenv(name)
    monkeypatch.setenv('PYTHONDONTWRITEBYTECODE', '1')
