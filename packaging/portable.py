"""The build that all the packages are made from: one for each processor, against an old glibc."""

import os
import re
import shutil
import subprocess
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from environments import Command, licence_folder, make_environment, run

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
VERSION = re.findall(r"\bversion: '(.*)'", (ROOT / 'meson.build').read_text(encoding='utf-8'))[0]
GLIBC = '2.28'
SPARES = {'libexpat.so.1': 'libexpat', 'libpng16.so.16': 'libpng', 'libz.so.1': 'libzlib'}


@dataclass(frozen=True)
class Processor:
    name: str
    debian: str
    conda: str


PROCESSORS = [Processor('x86_64', 'amd64', 'linux-64'), Processor('aarch64', 'arm64', 'linux-aarch64')]


def source_date() -> int:
    """The time of every file in a package. A zip file has none before 1980."""
    date = os.environ.get('SOURCE_DATE_EPOCH')
    if not date and shutil.which('git'):
        date = subprocess.run(['git', 'log', '-1', '--format=%ct'], cwd=ROOT, capture_output=True, text=True).stdout
    return max(int(date or 0), 315532800)


@dataclass
class Build:
    processor: Processor
    work: Path

    @property
    def folder(self) -> Path:
        return self.work / self.processor.name

    @property
    def triple(self) -> str:
        return f'{self.processor.name}-conda-linux-gnu'

    @cached_property
    def toolchain(self) -> Path:
        prefix = make_environment(self.work / 'toolchain', HERE / 'toolchain.yml')
        # These compilers would point all that they link at their own environment.
        for specs in prefix.glob('lib/gcc/*/*/specs'):
            text = specs.read_text(encoding='utf-8')
            specs.unlink()
            specs.write_text(re.sub(r'%\{!static:-rpath [^}]*\}', '', text), encoding='utf-8')
        return prefix

    @property
    def header_variables(self) -> dict[str, str]:
        """This pkgconf assumes that a compiler searches the environment by itself."""
        return {'PKG_CONFIG': f'{self.toolchain}/bin/pkgconf', 'PKG_CONFIG_ALLOW_SYSTEM_CFLAGS': '1'}

    def tool(self, command: Command, variables: dict[str, str] | None = None) -> str:
        """The caller's flags for compilers do not apply."""
        clean = ['env', *(f'-u{name}' for name in ('CFLAGS', 'CPPFLAGS', 'LDFLAGS', 'CPATH', 'C_INCLUDE_PATH',
                                                   'LIBRARY_PATH', 'LD_RUN_PATH', 'PKG_CONFIG_PATH'))]
        path = f'{self.toolchain}/bin:{os.environ["PATH"]}'
        return run([*clean, *command], {'PATH': path, **self.header_variables, **(variables or {})})

    def _machine_file(self) -> str:
        """The build runs nothing that it has built, but Meson insists on a way to."""
        compiler = (['ccache'] if shutil.which('ccache') else []) + [f'{self.triple}-gcc']
        return (f"[binaries]\nc = {compiler}\nar = '{self.triple}-ar'\nstrip = '{self.triple}-strip'\n"
                "pkg-config = 'pkgconf'\nexe_wrapper = 'true'\n"
                f"[host_machine]\nsystem = 'linux'\ncpu_family = '{self.processor.name}'\n"
                f"cpu = '{self.processor.name}'\nendian = 'little'\n")

    def compile(self, *targets: str) -> None:
        if not (self.folder / 'build.ninja').exists():
            self.folder.mkdir(parents=True, exist_ok=True)
            machine = self.folder / 'machine.ini'
            machine.write_text(self._machine_file(), encoding='utf-8')
            self.tool(['meson', 'setup', self.folder, ROOT, '--cross-file', machine, '--prefix=/usr', '--libdir=lib',
                       '-Dauto_features=enabled', '-Dtests=disabled', '-Dpkgconfig.relocatable=true',
                       '-Dc_link_args=-static-libgcc -Wl,-z,relro -Wl,--enable-new-dtags'])
        self.tool(['ninja', '-C', self.folder, '--quiet', *targets])

    @cached_property
    def tree(self) -> Path:
        """An installed prefix."""
        print(f'Building for {self.processor.name} in {self.folder}', flush=True)
        self.compile()
        staging = self.folder / 'installed'
        shutil.rmtree(staging, ignore_errors=True)
        self.tool(['meson', 'install', '-C', self.folder, '--no-rebuild', '--quiet', '--strip', '--destdir', staging])
        tree = staging / 'usr'

        spares = make_environment(self.work / f'spares-{self.processor.name}', HERE / 'spares.yml', '--platform',
                                  self.processor.conda)
        licences = tree / 'share/licenses/kiln'
        (tree / 'lib/kiln/spare').mkdir()
        for library, package in SPARES.items():
            shutil.copy(spares / 'lib' / library, tree / 'lib/kiln/spare')
            shutil.copytree(licence_folder(spares, package), licences / package)
        shutil.copytree(licence_folder(self.toolchain, 'xxhash'), licences / 'xxhash')
        shutil.copy(ROOT / 'LICENSE', licences)
        return tree

    def stage(self, name: str, prefix: str) -> Path:
        """A fresh folder with a copy of the tree at `prefix`, for one kind of package to rearrange."""
        tree, folder = self.tree, self.folder / f'staged-{name}'
        shutil.rmtree(folder, ignore_errors=True)
        shutil.copytree(tree, folder / prefix, symlinks=True)
        return folder
