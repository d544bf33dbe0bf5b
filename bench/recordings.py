"""The real programs whose GL calls bench/compare records and replays. Each runs in an empty home folder."""

import shlex
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

import programs

NEVERBALL_SECONDS = 15
# Drivers are free in how they filter anisotropically, so their pictures would differ.
NEVERBALL_SETTINGS = 'width 1280\nheight 720\nfullscreen 0\nvsync 0\naniso 0\n'

BLENDER_SCRIPT = """
import bpy, mathutils
bpy.ops.mesh.primitive_monkey_add(location=(0, 3, 0), size=3)
bpy.ops.object.subdivision_set(level=3)
view = next(area for area in bpy.context.screen.areas if area.type == 'VIEW_3D').spaces[0].region_3d
for frame in range(60):
    view.view_rotation.rotate(mathutils.Euler((0, 0, 0.05)))
    bpy.ops.wm.redraw_timer(type='DRAW_WIN_SWAP', iterations=1)
bpy.ops.wm.quit_blender()
"""


@dataclass
class Recording:
    command: str
    seconds: int  # after which it is stopped
    frames: int = 0  # if it draws through EGL and never swaps


def neverball(home: Path) -> Recording:
    """One of the game's own demonstrations."""
    (home / '.neverball').mkdir()
    (home / '.neverball/neverballrc').write_text(NEVERBALL_SETTINGS, encoding='utf-8')
    return Recording('/usr/games/neverball --replay /usr/share/games/neverball/gui/demo1.nbr', NEVERBALL_SECONDS)


def blender(home: Path) -> Recording:
    """The whole interface, while the view circles a subdivided mesh."""
    script = home / 'orbit.py'
    script.write_text(BLENDER_SCRIPT, encoding='utf-8')
    return Recording(f'blender --factory-startup --window-geometry 0 0 1280 720 --python {shlex.quote(str(script))}',
                     600)


def scene(name: str, width: int, height: int, frames: int, folder: Path) -> Callable[[Path], Recording]:
    """One of tests/programs. What it needs is installed in the folder."""
    def prepare(home: Path) -> Recording:
        found = next(scene for scene in programs.list_scenes(folder) if scene.name == name)
        programs.install(found.needs, folder)
        variables = found.variables | {'SCENE_SIZE': f'{width} {height} {frames}', 'PICTURE': str(home / 'picture'),
                                       'PYTHONDONTWRITEBYTECODE': '1', 'TRACED': '1',
                                       'VTK_DEFAULT_OPENGL_WINDOW': 'vtkEGLRenderWindow'}
        settings = (f'{key}={value}' for key, value in variables.items())
        return Recording(shlex.join(['env', f'--chdir={programs.SCENES}', *settings, *found.command]), 600, frames)
    return prepare


def list_programs(folder: Path) -> dict[str, Callable[[Path], Recording]]:
    return {'neverball': neverball, 'blender': blender, 'three.js': scene('three.js', 1280, 720, 20, folder),
            'mujoco': scene('mujoco-egl', 84, 84, 100, folder), 'vtk': scene('vtk', 1280, 720, 10, folder)}
