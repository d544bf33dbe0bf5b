"""Builds the packages, installs each outside the checkout, and renders with it where there is no Mesa."""

import functools
import hashlib
import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path
from types import SimpleNamespace

import pytest

import programs as real_programs
from environments import make_environment, run
from machines import NOBODY, PROGRAMS, check_hashes, dynamic_section, on_arm64, with_only, without_gl
from portable import GLIBC, PROCESSORS, ROOT, VERSION, Build

DIST, WORK, HERE = ROOT / 'dist', ROOT / 'build-packages', Path(__file__).parent
X86_64, ARM64 = PROCESSORS
DRAW = '''
import ctypes, kiln_gl
print(kiln_gl.use())
gl, pixel = ctypes.CDLL('libOSMesa.so'), ctypes.create_string_buffer(4)
gl.OSMesaCreateContext.restype, gl.glGetString.restype = ctypes.c_void_p, ctypes.c_char_p
gl.OSMesaMakeCurrent(ctypes.c_void_p(gl.OSMesaCreateContext(0x1908, None)), pixel, 0x1401, 1, 1)
gl.glColor3ub(1, 2, 3), gl.glRecti(-1, -1, 1, 1), gl.glFinish()
assert gl.glGetString(0x1f01).startswith(b'Kiln') and pixel.raw == bytes([1, 2, 3, 255])
'''

only_on_x86_64 = pytest.mark.parametrize('target', [X86_64], ids=[X86_64.name], indirect=True)


@functools.cache
def prepare(processor, scratch):
    """The programs are copied, so that they lose their way to the build's own libraries."""
    run([ROOT / 'tools/package', '--only', processor.name])
    build, folder = Build(processor, WORK), scratch / processor.name
    build.compile(*PROGRAMS)
    for name in PROGRAMS:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(build.folder / name, folder / name)
    shutil.copytree(build.toolchain / build.triple / 'sysroot/lib64', folder / 'glibc/lib64', symlinks=True)
    (folder / 'glibc/lib').symlink_to('lib64')
    return SimpleNamespace(processor=processor, programs=folder, glibc=folder / 'glibc',
                           wheel=next(DIST.glob(f'kiln_gl-{VERSION}-*{processor.name}.whl')),
                           tarball=DIST / f'kiln-{VERSION}-linux-{processor.name}.tar.gz')


@pytest.fixture(params=PROCESSORS, ids=[processor.name for processor in PROCESSORS])
def target(request, scratch):
    return prepare(request.param, scratch)


def check_launcher(target, kiln_run, machine):
    if target.processor == X86_64:
        check_hashes(target.programs, [*machine, kiln_run])
    else:
        check_hashes(target.programs, on_arm64(target.glibc, kiln_run), '--setting=neon:2')


def unpack(target, folder):
    tarball = shutil.copy(target.tarball, folder)
    run([*NOBODY, 'tar', '-xf', tarball, '-C', folder])
    return folder / target.tarball.name.removesuffix('.tar.gz')


def test_the_tarball_renders_on_an_old_glibc(target, scratch, folder):
    check_launcher(target, unpack(target, folder) / 'bin/kiln-run', with_only(target.glibc, scratch))


def test_the_tarball_asks_nothing_else_of_a_machine(target, folder):
    prefix = unpack(target, folder)
    files = [path for path in prefix.rglob('*') if path.is_file()]
    allowed = {path.name for path in [*files, *target.glibc.glob('lib64/*')]}
    for path in files:
        facts = dynamic_section(path)
        assert set(re.findall(r'Shared library: \[(.*)\]', facts)) <= allowed, path
        assert all(int(minor) <= int(GLIBC[2:]) for minor in re.findall(r'GLIBC_2\.(\d+)', facts)), path
        assert not re.search(r'path: \[(.*:)?/', facts), path
        assert os.fsencode(ROOT) not in path.read_bytes(), path


@only_on_x86_64
def test_the_tarball_brings_its_own_libpng_and_expat(target, scratch, folder):
    kiln_run = [*with_only(target.glibc, scratch), unpack(target, folder) / 'bin/kiln-run']
    (folder / '.drirc').write_text('<driconf><device><application><option name="threads" value="5"/></application>'
                                   '</device></driconf>')
    assert 'threads=5' in run([*kiln_run, '--info'], {'HOME': str(folder)})
    picture = shutil.copy(ROOT / 'docs/images/stencil.png', folder)
    for flags in (['--update'], []):
        run([*kiln_run, '--expect', folder / 'shots', '--compare', picture, *flags])
    run([*kiln_run, '--clock=60', '--read-backs', '--capture', folder / 'frames', target.programs / 'examples/stencil'])
    assert list(folder.glob('frames/*.png'))


@only_on_x86_64
def test_the_tarball_takes_screenshots_of_a_window(target, folder):
    prefix = unpack(target, folder)
    command = [prefix / 'bin/kiln-run', '--xvfb', '--clock=60', '--frames=9', '--stop', '--expect', folder / 'shots']
    run([*command, '--update', 'glxgears'])
    run([*command, '--glvnd', 'glxgears'])
    vendor = {'__EGL_VENDOR_LIBRARY_FILENAMES': str(prefix / 'share/glvnd/egl_vendor.d/90_kiln.json')}
    assert 'renderer string: Kiln' in run(['wflinfo', '-p', 'surfaceless_egl', '-a', 'gles2'], vendor)


@only_on_x86_64
def test_the_action_installs_the_tarball(target, folder):
    runner = {f'GITHUB_{name}': str(folder / name) for name in ('ENV', 'PATH', 'OUTPUT')}
    run([ROOT / 'packaging/github/set-up'], runner | {'RUNNER_TEMP': str(folder), 'INPUT_PACKAGES': str(DIST)})
    check_hashes(target.programs, ['env', *(folder / 'ENV').read_text().splitlines()])


def test_the_workflow_and_its_use_of_the_action_are_valid():
    linter = make_environment(WORK / 'actionlint', HERE / 'actionlint.yml')
    run([linter / 'bin/actionlint', *ROOT.glob('.github/workflows/*.yml')], folder=ROOT)


def run_python_tests(machine, python):
    """PyOpenGL, moderngl and pytest are the system's."""
    run([*machine, python, '-m', 'pytest', '-q', '-p', 'no:cacheprovider', ROOT / 'tests/python'])


@only_on_x86_64
def test_the_wheel_renders_in_a_virtual_environment(target, scratch, folder):
    run([sys.executable, '-m', 'venv', '--system-site-packages', '--without-pip', folder])
    run([folder / 'bin/python', '-m', 'pip', 'install', '--no-index', target.wheel])
    check_launcher(target, folder / 'bin/kiln-run', without_gl(scratch))
    run_python_tests(without_gl(scratch), folder / 'bin/python')


def install_wheel(target, folder):
    platform = target.wheel.stem.split('-')[-1]
    run([sys.executable, '-m', 'pip', 'install', '--no-index', '--platform', platform, '--only-binary=:all:',
         '--target', folder, target.wheel])
    return folder / 'kiln_gl'


@only_on_x86_64
@pytest.mark.parametrize('scene', ['mujoco', 'pyrender', 'vtk'])
def test_use_is_all_that_a_library_needs(target, scratch, folder, scene):
    install_wheel(target, folder)
    real_programs.install('conda', WORK)
    program = f'import kiln_gl; kiln_gl.use(); import {scene}_scene'
    said = run([*without_gl(scratch), WORK / 'conda/bin/python', '-c', program],
               {'PYTHONPATH': f'{folder}:{real_programs.SCENES}', 'PICTURE': str(folder / 'picture')})
    assert 'renderer: Kiln' in said
    assert real_programs.count_colors((folder / 'picture').read_bytes()) >= real_programs.FEWEST_COLORS


def create_environment(target, folder, *packages):
    run(['micromamba', 'create', '--yes', '--quiet', '--no-pyc', '--prefix', folder, '--platform',
         target.processor.conda, '--override-channels', '-c', DIST / 'conda', '-c', 'conda-forge', *packages],
        {'CONDA_OVERRIDE_GLIBC': GLIBC})
    return folder


@pytest.mark.parametrize('target', [ARM64], ids=[ARM64.name], indirect=True)
def test_the_wheel_renders_under_qemu(target, folder):
    package = install_wheel(target, folder / 'site')
    check_launcher(target, package / 'bin/kiln-run', [])
    python = create_environment(target, folder / 'python', 'python') / 'bin/python'
    said = run(['qemu-aarch64', '-L', target.glibc, python, '-c', DRAW], {'PYTHONPATH': str(package.parent)})
    assert said == f'{package}/lib/kiln\n'


def test_the_conda_package_renders(target, scratch, folder):
    prefix = create_environment(target, folder / 'environment', 'kiln-gl')
    check_launcher(target, prefix / 'bin/kiln-run', without_gl(scratch))
    machine = with_only(target.glibc, scratch) if target.processor == X86_64 else ['qemu-aarch64', '-L', target.glibc]
    assert run([*machine, prefix / 'bin/python', '-c', DRAW]) == f'{prefix}/lib/kiln\n'


@only_on_x86_64
def test_the_conda_package_leaves_libglvnd_alone_unless_asked(target, scratch, folder):
    def survey(prefix):
        """Conda's libglvnd, with the vendors of the system and of the environment."""
        variables = {'LD_LIBRARY_PATH': f'{prefix}/lib',
                     '__EGL_VENDOR_LIBRARY_DIRS': f'/usr/share/glvnd/egl_vendor.d:{prefix}/share/glvnd/egl_vendor.d'}
        return subprocess.run(['eglinfo'], env=os.environ | variables, capture_output=True, text=True).stdout

    before = survey(create_environment(target, folder / 'plain', 'libegl', 'libgl'))
    prefix = create_environment(target, folder / 'environment', 'libegl', 'libgl', 'kiln')
    assert 'Mesa' in before and survey(prefix) == before
    check_hashes(target.programs, [*without_gl(scratch), '--setenv', 'LD_LIBRARY_PATH', prefix / 'lib',
                                   prefix / 'bin/kiln-run', '--glvnd'])


def test_the_deb_renders(target, scratch, folder):
    for name in ('updates', 'info'):
        (folder / 'var/lib/dpkg' / name).mkdir(parents=True)
    run(['dpkg', '--root', folder, '--log=/dev/null', '--force-depends,architecture,not-root,bad-path', '--install',
         DIST / f'kiln_{VERSION}_{target.processor.debian}.deb'])
    assert (folder / f'usr/lib/{target.processor.name}-linux-gnu/libGLX_kiln.so.0').exists()
    check_launcher(target, folder / 'usr/bin/kiln-run', without_gl(scratch))


@only_on_x86_64
def test_pip_builds_the_same_files_from_a_git_url(target, scratch, folder):
    tools = make_environment(WORK / 'python', HERE / 'python.yml') / 'bin'
    run([tools / 'python', '-m', 'venv', '--system-site-packages', '--without-pip', folder])
    run([folder / 'bin/python', '-m', 'pip', 'install', '--no-index', '--no-build-isolation', '--no-compile',
         '-Csetup-args=-Doptimization=0', f'git+{ROOT.as_uri()}'], {'PATH': f'{tools}:{os.environ["PATH"]}'})
    site = next(folder.glob('lib/*/site-packages'))
    built = {str(path.relative_to(site)) for path in site.glob('kiln_gl/**/*') if path.is_file()}
    with zipfile.ZipFile(target.wheel) as wheel:
        assert built == {name for name in wheel.namelist() if name.startswith('kiln_gl/') and '/spare/' not in name}
    check_launcher(target, folder / 'bin/kiln-run', without_gl(scratch))
    assert run([*without_gl(scratch), folder / 'bin/python', '-c', DRAW]) == f'{site}/kiln_gl/lib/kiln\n'


@only_on_x86_64
def test_a_second_build_elsewhere_is_identical(target, folder):
    copy = folder / 'another-checkout'
    shutil.copytree(ROOT, copy, symlinks=True, copy_function=shutil.copy,
                    ignore=lambda parent, names: [name for name in names if Path(parent) == ROOT and
                                                  name.startswith(('build', 'dist'))])
    run(['sh', '-c', 'umask 077 && tools/package --only x86_64 tarball wheel deb'],
        {'CCACHE_DISABLE': '1', 'TZ': 'Asia/Tokyo'}, copy)
    sums = (copy / 'dist/SHA256SUMS').read_text().splitlines()
    assert f'{hashlib.sha256(target.tarball.read_bytes()).hexdigest()}  {target.tarball.name}' in sums
    assert set(sums) <= set((DIST / 'SHA256SUMS').read_text().splitlines())
