"""The drivers that bench/compare runs: Kiln for each instruction set, and the newest llvmpipe that Debian offers."""

import getpass
import os
import platform
import re
import shlex
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Driver:
    name: str  # how GL_RENDERER starts
    label: str
    launcher: list[str]
    environment: dict[str, str]
    threads_variable: str

    def run(self, command: list[str], **variables: str) -> str:
        return self.run_and_listen(command, **variables).stdout

    def run_and_listen(self, command: list[str], **variables: str) -> subprocess.CompletedProcess[str]:
        try:
            done = subprocess.run(self.launcher + command, env=os.environ | self.environment | variables,
                                  capture_output=True, text=True, errors='replace')
        except FileNotFoundError as error:
            sys.exit(f'{error.filename} is not installed')
        if done.returncode:
            sys.exit(f'{shlex.join(command)} ended with {done.returncode} on {self.label}:\n{done.stderr[-2000:]}')
        return done

    def check_renderer(self, output: str, label: str) -> None:
        if not re.search(rf'{label}:\s*{self.name}', output):
            sys.exit(f'the renderer is not {self.name}:\n{output[:2000]}')


def kilns(build: Path) -> list[Driver]:
    """The narrower comes first, since most users have no other. Mesa is hidden from these."""
    flags = Path('/proc/cpuinfo').read_text(encoding='utf-8').split()
    offered = [isa for isa, flag in (('avx2', 'avx2'), ('avx512', 'avx512vl'), ('neon', 'asimd')) if flag in flags]
    return [Driver('Kiln', isa, [str(build / 'kiln-run')], {'LIBGL_DRIVERS_PATH': '/nonexistent', 'KILN_ISA': isa},
                   'KILN_THREADS')
            for isa in ([os.environ['KILN_ISA']] if 'KILN_ISA' in os.environ else offered or ['portable'])]


def unpack_backports(folder: Path) -> None:
    """Takes Mesa, and whatever it needs that the system lacks, from the mirror that apt uses. Nothing is installed."""
    release = platform.freedesktop_os_release()['VERSION_CODENAME']
    mirror = subprocess.check_output(['apt-get', 'indextargets', '--format', '$(REPO_URI)', f'Codename: {release}'],
                                     text=True).split()[0]
    for place in ('lists/partial', 'archives/partial'):
        (folder / place).mkdir(parents=True, exist_ok=True)
    suites = (release, f'{release}-backports')
    (folder / 'sources.list').write_text(''.join(f'deb {mirror} {suite} main\n' for suite in suites), encoding='utf-8')
    settings = {'Dir::Etc::SourceList': folder / 'sources.list', 'Dir::Etc::SourceParts': '/dev/null',
                'Dir::State::Lists': folder / 'lists', 'Dir::Cache': folder, 'Debug::NoLocking': 'true',
                'APT::Sandbox::User': getpass.getuser()}
    apt = ['apt-get', '-qq', *(f'-o{key}={value}' for key, value in settings.items())]
    subprocess.run([*apt, 'update'], check=True)
    subprocess.run([*apt, 'install', '--yes', '--download-only', '--reinstall', '--no-install-recommends',
                    f'--target-release={suites[1]}', 'libegl-mesa0', 'libglx-mesa0'], check=True)
    for package in (folder / 'archives').glob('*.deb'):
        subprocess.run(['dpkg-deb', '--extract', str(package), str(folder / 'files')], check=True)
        package.unlink()


def llvmpipe(folder: Path | None) -> Driver:
    """The one from backports, kept in the folder, or else the system's. Its disk cache is off, as on a fresh runner."""
    variables = {'LIBGL_ALWAYS_SOFTWARE': '1', 'MESA_SHADER_CACHE_DISABLE': 'true'}
    if folder:
        try:
            if not (folder / 'complete').exists():
                unpack_backports(folder)
                (folder / 'complete').touch()
        except (OSError, LookupError, subprocess.CalledProcessError) as error:
            sys.exit(f"Debian's backports gave no llvmpipe ({error}); --system-llvmpipe takes the installed one")
        variables['LD_LIBRARY_PATH'] = str(folder / f'files/usr/lib/{platform.machine()}-linux-gnu')
    return Driver('llvmpipe', 'llvmpipe', [], variables, 'LP_NUM_THREADS')
