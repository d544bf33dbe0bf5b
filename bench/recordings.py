"""The real programs whose GL calls bench/compare records and replays. Each runs in an empty home folder."""

import shlex
from pathlib import Path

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


def neverball(home: Path) -> tuple[str, int]:
    """One of the game's own demonstrations. Gives the command, and the seconds after which to stop it."""
    (home / '.neverball').mkdir()
    (home / '.neverball/neverballrc').write_text(NEVERBALL_SETTINGS, encoding='utf-8')
    return '/usr/games/neverball --replay /usr/share/games/neverball/gui/demo1.nbr', NEVERBALL_SECONDS


def blender(home: Path) -> tuple[str, int]:
    """The whole interface, while the view circles a subdivided mesh."""
    script = home / 'orbit.py'
    script.write_text(BLENDER_SCRIPT, encoding='utf-8')
    return f'blender --factory-startup --window-geometry 0 0 1280 720 --python {shlex.quote(str(script))}', 600


PROGRAMS = {'neverball': neverball, 'blender': blender}
