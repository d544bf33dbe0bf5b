"""Builds Kiln for arm64, and runs programs under qemu.

Debian's arm64 packages are unpacked into a folder of the build. They are not installed, so the system's architectures
stay as they are, and no root is needed.
"""

import getpass
import subprocess
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
LIBRARIES = 'usr/lib/aarch64-linux-gnu'


@dataclass
class Tree:
    build: Path

    @property
    def packages(self) -> Path:
        return self.build.with_name(f'{self.build.name}-packages')

    @property
    def files(self) -> Path:
        return self.packages / 'files'

    def _apt(self, *arguments: str) -> None:
        settings = {'APT::Architecture': 'arm64', 'APT::Architectures': 'arm64', 'Debug::NoLocking': 'true',
                    'Dir::State::Lists': self.packages / 'lists', 'Dir::State::status': '/dev/null',
                    'Dir::Cache': self.packages, 'APT::Sandbox::User': getpass.getuser()}
        subprocess.run(['apt-get', '-qq', *(f'-o{key}={value}' for key, value in settings.items()), *arguments],
                       cwd=self.packages / 'archives', check=True)

    def unpack(self, with_dependencies: list[str], alone: list[str]) -> None:
        stamp = self.packages / '+'.join(with_dependencies + alone)
        if stamp.exists():
            return
        for folder in ('lists/partial', 'archives/partial'):
            (self.packages / folder).mkdir(parents=True, exist_ok=True)
        self._apt('update')
        self._apt('install', '--yes', '--download-only', '--no-install-recommends', *with_dependencies)
        if alone:
            self._apt('download', *alone)
        for package in (self.packages / 'archives').glob('*.deb'):
            subprocess.run(['dpkg-deb', '--extract', str(package), str(self.files)], check=True)
            package.unlink()
        stamp.touch()

    def prepare(self) -> list[str]:
        """Fetches what the unit tests link to, and gives the flags for meson setup."""
        self.unpack(['libcmocka0'], [])
        description = f'Name: cmocka\nDescription:\nVersion: 1\nLibs: {self.files / LIBRARIES}/libcmocka.so.0\n'
        (self.packages / 'cmocka.pc').write_text(description, encoding='utf-8')
        return [f'--cross-file={ROOT}/tools/lib/arm64.ini', f'-Dpkg_config_path={self.packages}',
                *(f'-D{feature}=disabled' for feature in ('x11', 'wayland', 'glvnd', 'drirc'))]

    def _emulator(self, *folders: Path) -> list[str]:
        folders += (self.files / LIBRARIES, self.files / 'lib/aarch64-linux-gnu')
        return ['qemu-aarch64', '-L', str(self.files), '-E', f'LD_LIBRARY_PATH={":".join(map(str, folders))}']

    def on_kiln(self) -> list[str]:
        return self._emulator(self.build / 'src/winsys/drop-in')

    def on_llvmpipe(self) -> list[str]:
        self.unpack(['libegl1', 'libgl1', 'libgl1-mesa-dri'], [])
        variables = {'LIBGL_DRIVERS_PATH': self.files / LIBRARIES / 'dri', 'EGL_PLATFORM': 'surfaceless',
                     '__EGL_VENDOR_LIBRARY_DIRS': self.files / 'usr/share/glvnd/egl_vendor.d',
                     'LIBGL_ALWAYS_SOFTWARE': '1', 'MESA_SHADER_CACHE_DISABLE': 'true'}
        return self._emulator() + [word for key, value in variables.items() for word in ('-E', f'{key}={value}')]

    def piglit_home(self) -> Path:
        self.unpack(['libwaffle-1-0', 'libpng16-16', 'libxkbcommon0', 'libxcb-dri2-0', 'libwayland-client0',
                     'libstdc++6'], ['piglit'])
        return self.files / LIBRARIES / 'piglit'

    def piglit_on_kiln(self) -> list[str]:
        """piglit links to GLX, which this build lacks. libglvnd's supplies the names, and is never called."""
        self.unpack(['libx11-6'], ['libglx0', 'libglvnd0'])
        return [*self.on_kiln(), '-E', 'LD_PRELOAD=libGLX.so.0']
