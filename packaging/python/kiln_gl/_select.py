"""Selecting Kiln in a running process.

The loader read its path when the process began. But a library that is loaded answers every later request for its name,
so each drop-in is loaded by its path. The variables of kiln-run are set too, for a libglvnd that is opened by its own
path, and for child processes.
"""

import ctypes
import ctypes.util
import importlib
import os
import re
import sys
from pathlib import Path
from typing import Dict, List, Optional

from . import _files

GL_LIBRARY = re.compile(r'lib(GL|GLX|EGL|OpenGL|GLESv1_CM|GLESv2|OSMesa)\.so[.\d]*')
EGL_VENDORS = '__EGL_VENDOR_LIBRARY_FILENAMES'
# variable: the module that reads it, once, on import
PLATFORM_VARIABLES = {'PYOPENGL_PLATFORM': 'OpenGL.platform', 'MUJOCO_GL': 'mujoco'}

_in_use: Optional[Path] = None


class TooLateError(_files.KilnError):
    """Something has already chosen its GL."""


def _too_late(reason: str) -> TooLateError:
    return TooLateError(f'kiln_gl.use() came too late: {reason}. Call it before importing anything that uses GL (in a '
                        'notebook, restart the kernel first), or start Python with kiln-run.')


def _inherited_folder() -> Optional[Path]:
    """That of the Kiln which the process was started on, by kiln-run or by a parent that called use()."""
    started = _files.first_environment()
    folder = Path(started.get(EGL_VENDORS, '').split(':')[0]).parent
    on_path = str(folder) in started.get('LD_LIBRARY_PATH', '').split(':')
    return folder if on_path and folder.is_absolute() and (folder / 'libkiln.so').exists() else None


def _loaded_gl_libraries() -> List[Path]:
    try:
        lines = os.fsdecode(Path('/proc/self/maps').read_bytes()).splitlines()
    except OSError:
        return []
    files = {Path(line[line.index('/'):]) for line in lines if '/' in line}
    return sorted(file for file in files if GL_LIBRARY.fullmatch(file.name))


def _headless_variables() -> Dict[str, str]:
    """Each library would try a window system. One that the user has pointed at OSMesa takes the others with it."""
    if os.environ.get('DISPLAY') or os.environ.get('WAYLAND_DISPLAY'):
        return {}
    wants_osmesa = any(os.environ.get(name, '').lower() == 'osmesa' for name in PLATFORM_VARIABLES)
    wanted = dict.fromkeys(PLATFORM_VARIABLES, 'osmesa' if wants_osmesa else 'egl')
    wanted['VTK_DEFAULT_OPENGL_WINDOW'] = 'vtkOSOpenGLRenderWindow' if wants_osmesa else 'vtkEGLRenderWindow'
    return {name: value for name, value in wanted.items() if not os.environ.get(name)}


def _check_in_time(folder: Path, headless: Dict[str, str]) -> None:
    ours = {file.resolve() for file in (folder / 'drop-in').rglob('*.so*')}
    for library in _loaded_gl_libraries():
        if library not in ours:
            raise _too_late(f'{library} is already loaded')
    for variable, module in PLATFORM_VARIABLES.items():
        if variable in headless and module in sys.modules:
            raise _too_late(f'{module} is already imported, and has chosen to use a display')


def _set_loader_variables(folder: Path) -> None:
    old_path, old_preload = os.environ.get('LD_LIBRARY_PATH'), os.environ.get('LD_PRELOAD')
    os.environ['LD_LIBRARY_PATH'] = f'{folder}/drop-in:{folder}' + (f':{old_path}' if old_path else '')
    os.environ['__GLX_VENDOR_LIBRARY_NAME'] = 'kiln'
    os.environ[EGL_VENDORS] = f'{folder}/egl_vendor.json:{folder}/kiln_relative.json'
    vendor = folder / 'libGLX_kiln.so.0'
    if vendor.exists() and ' ' not in str(vendor):
        os.environ['LD_PRELOAD'] = (f'{old_preload}:' if old_preload else '') + str(vendor)
        old_options = os.environ.get('ASAN_OPTIONS')
        os.environ['ASAN_OPTIONS'] = 'verify_asan_link_order=0' + (f':{old_options}' if old_options else '')


def _load(folder: Path) -> None:
    drop_ins = [file for file in sorted((folder / 'drop-in').rglob('*.so*')) if GL_LIBRARY.fullmatch(file.name)]
    # The other names come last, so that what they ask for is loaded already.
    drop_ins.sort(key=lambda file: file.name.endswith(('.so', 'OSMesa.so.6')))
    try:
        for library in [*drop_ins, *folder.glob('libGLX_kiln.so.0')]:
            ctypes.CDLL(str(library))
    except OSError as error:
        raise _files.KilnError(f'cannot load Kiln: {error}') from None


def _answer_find_library(folder: Path) -> None:
    """It asks the system's tools, which know only the system's GL, if there is one."""
    find_library = ctypes.util.find_library
    files = [file for file in sorted((folder / 'drop-in').glob('lib*.so.*')) if GL_LIBRARY.fullmatch(file.name)]
    paths = {file.name[3:].split('.')[0]: str(file) for file in files}

    def find_kiln_first(name: str) -> Optional[str]:
        return paths.get(name) or find_library(name)
    ctypes.util.find_library = find_kiln_first


def _default_moderngl_to_egl() -> None:
    """It has no variable for that."""
    try:
        glcontext = importlib.import_module('glcontext')
    except ImportError:
        return
    setattr(glcontext, 'default_backend', lambda: glcontext.get_backend_by_name('egl'))


def use() -> Path:
    """Makes Kiln the GL, EGL, GLX and OSMesa of this process and its children, and gives the folder of its libraries.

    With no display, it also points PyOpenGL, pyrender, moderngl, MuJoCo and VTK at EGL, unless their own variables are
    set. If another GL is already loaded, it changes nothing and raises TooLateError. A second call does nothing.
    """
    global _in_use
    if _in_use:
        return _in_use
    inherited, headless = _inherited_folder(), _headless_variables()
    folder = inherited or _files.libraries()
    if not inherited:
        _check_in_time(folder, headless)
        _load(folder)
        _set_loader_variables(folder)
    if not inherited or f'{folder}/drop-in' in os.environ.get('LD_LIBRARY_PATH', '').split(':'):
        _answer_find_library(folder)
    os.environ.update(headless)
    if not os.environ.get('DISPLAY'):
        _default_moderngl_to_egl()
    _in_use = folder
    return folder
