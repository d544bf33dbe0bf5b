"""Builds Kiln with other compilers and another C library, with warnings as errors, and checks the hashes."""

import shutil
import sysconfig
from pathlib import Path

import pytest

from environments import Failure, make_environment, run
from machines import PROGRAMS, check_hashes
from portable import PROCESSORS, ROOT, Build

WORK, HERE = ROOT / 'build-packages', Path(__file__).parent
EVERY_LEVEL = ['--setting=avx512:2', '--setting=avx2:2', '--setting=portable:2']


def build(name, variables, *flags):
    folder = WORK / name
    if not (folder / 'build.ninja').exists():
        run(['meson', 'setup', folder, ROOT, '-Dwerror=true', '-Dauto_features=enabled', '-Dtests=disabled', *flags],
            variables)
    run(['ninja', '-C', folder, '--quiet', '-k0', 'driver', *PROGRAMS], variables)
    return folder


@pytest.fixture(scope='module')
def headers():
    """Conda's, which are not where a compiler looks by itself."""
    return Build(PROCESSORS[0], WORK)


def test_the_oldest_gcc():
    folder = build('gcc-11', {'CC': 'gcc-11'})
    check_hashes(folder, [folder / 'kiln-run'], *EVERY_LEVEL)


@pytest.mark.parametrize('compiler, flags', [('x86_64-conda-linux-gnu-gcc', ['-Db_lto=true']), ('clang', [])])
def test_the_newest_compilers(compiler, flags, headers):
    tools = make_environment(WORK / 'compilers', HERE / 'compilers.yml') / 'bin'
    variables = {'CC': str(tools / compiler), **headers.header_variables}
    if 'gcc' in compiler:
        variables['AR'] = str(tools / f'{compiler}-ar')
    folder = build(f'newest-{compiler.split("-")[-1]}', variables, *flags)
    check_hashes(folder, [folder / 'kiln-run'], *EVERY_LEVEL)


def test_musl(headers, folder):
    """Debian's musl has no headers of the kernel."""
    kernel = WORK / 'kernel-headers'
    shutil.rmtree(kernel, ignore_errors=True)
    kernel.mkdir()
    for name in ('linux', 'asm-generic', f'{sysconfig.get_config_var("MULTIARCH")}/asm'):
        (kernel / Path(name).name).symlink_to(f'/usr/include/{name}')
    variables = {'CFLAGS': f'-idirafter {kernel}', **headers.header_variables}
    built = build('musl', variables, '-Doptimization=0', '--cross-file', HERE / 'musl.ini')
    check_hashes(built, [built / 'kiln-run'])
    run(['musl-gcc', '-o', folder / 'load', HERE / 'load.c', f'-I{ROOT}/include', f'-I{headers.toolchain}/include'])
    assert run([built / 'kiln-run', '--clock=60', folder / 'load']).startswith('Kiln')


@pytest.mark.parametrize('variables, flags, wanted', [
    ({'CC': 'old-gcc'}, [], 'Kiln needs gcc 11 or clang 14, or later, and this is gcc 10'),
    ({}, ['-Dgl_registry=/nonexistent/gl.xml'], 'Kiln needs gl.xml'),
    ({'PKG_CONFIG_LIBDIR': '/nonexistent'}, [], 'Kiln needs the headers of libdrm'),
], ids=['compiler', 'registry', 'headers'])
def test_what_is_missing_is_named(folder, variables, flags, wanted):
    (folder / 'old-gcc').write_text('#!/bin/sh\nexec gcc -U__GNUC__ -D__GNUC__=10 "$@"\n')
    (folder / 'old-gcc').chmod(0o755)
    variables = {name: str(folder / value) for name, value in variables.items()}
    with pytest.raises(Failure, match=wanted):
        run(['meson', 'setup', folder / 'build', ROOT, *flags], variables)
