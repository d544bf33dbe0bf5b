"""The scripts of action.yml and of the release workflow, with a mock of the runner, the server and gh."""

import functools
import http.server
import os
import platform
import subprocess
import tarfile
import threading
from pathlib import Path

import pytest

from kiln_gl import _files

SCRIPTS = Path(__file__).resolve().parents[2] / 'packaging/github'
VERSION = subprocess.check_output([_files.launcher(), '--version'], text=True).split()[1]
NAME = f'kiln-{VERSION}-linux-{platform.machine()}'


@pytest.fixture
def release(tmp_path):
    """Its tarball has only a link to the kiln-run under test."""
    folder = tmp_path / f'owner/kiln/releases/download/v{VERSION}'
    (folder / 'conda').mkdir(parents=True)
    link = tarfile.TarInfo(f'{NAME}/bin/kiln-run')
    link.type, link.linkname = tarfile.SYMTYPE, str(_files.launcher())
    with tarfile.open(folder / f'{NAME}.tar.gz', 'w:gz') as archive:
        archive.addfile(link)
    (folder / 'SHA256SUMS').write_bytes(subprocess.check_output(['sha256sum', f'{NAME}.tar.gz'], cwd=folder))
    return folder


@pytest.fixture
def script(tmp_path):
    files = {f'GITHUB_{name}': tmp_path / name for name in ('ENV', 'PATH', 'OUTPUT')}
    runner = files | {'PATH': f'{tmp_path}:{os.environ["PATH"]}', 'RUNNER_TEMP': tmp_path}

    def run(name, *arguments, status=0, **variables):
        done = subprocess.run([SCRIPTS / name, *arguments], env=runner | variables, capture_output=True, text=True)
        assert done.returncode == status, done.stdout + done.stderr
        return done.stdout
    return run


def test_the_action_selects_kiln_for_later_steps(script, release, tmp_path):
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=tmp_path)
    with http.server.HTTPServer(('127.0.0.1', 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        github = {'GITHUB_SERVER_URL': f'http://127.0.0.1:{server.server_port}', 'ACTION_REPOSITORY': 'owner/kiln'}
        script('set-up', **github)
        assert 'cannot get kiln-9.9-' in script('set-up', INPUT_VERSION='v9.9', status=1, **github)
        server.shutdown()
    prefix = (tmp_path / 'OUTPUT').read_text().strip().removeprefix('prefix=')
    assert (tmp_path / 'PATH').read_text() == f'{prefix}/bin\n'
    wanted = subprocess.check_output([f'{prefix}/bin/kiln-run', '/usr/bin/env'], env={}, text=True)
    assert sorted((tmp_path / 'ENV').read_text().splitlines()) == sorted(wanted.splitlines())


def test_the_action_can_leave_the_choice_to_kiln_run(script, release, tmp_path):
    script('set-up', INPUT_PACKAGES=release, INPUT_SELECT='false')
    assert (tmp_path / 'PATH').exists() and not (tmp_path / 'ENV').exists()


def test_the_action_refuses_what_is_wrong(script, release, tmp_path):
    assert 'must be true or false' in script('set-up', INPUT_PACKAGES=release, INPUT_SELECT='yes', status=1)
    assert 'has no release' in script('set-up', status=1)
    (release / f'{NAME}.tar.gz').write_bytes(b'damaged')
    assert 'does not match its checksum' in script('set-up', INPUT_PACKAGES=release, status=1)
    assert not (tmp_path / 'PATH').exists()


def test_a_release_has_the_packages_of_its_tag(script, release, tmp_path):
    (tmp_path / 'gh').write_text('#!/bin/sh\nprintf "%s\\n" "$@"\n')
    (tmp_path / 'gh').chmod(0o755)
    arguments = script('release', f'v{VERSION}', release).splitlines()
    assert arguments[:3] == ['release', 'create', f'v{VERSION}']
    files = {Path(argument).name for argument in arguments if Path(argument).is_file()}
    assert files == {f'{NAME}.tar.gz', f'kiln-{VERSION}-conda.tar', 'SHA256SUMS'}
    assert 'the tag is v9.9' in script('release', 'v9.9', release, status=1)
