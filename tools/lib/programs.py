"""Draws the scenes of tests/programs in real programs, on Kiln and on llvmpipe, and compares the pictures.

A scene either writes its picture and exits, or opens a window, which is then read from the X server.
"""

import os
import re
import shutil
import signal
import struct
import subprocess
import sys
import time
from dataclasses import dataclass, field
from pathlib import Path

SCENES = Path(__file__).resolve().parents[2] / 'tests/programs'
WIDTH, HEIGHT = 320, 240
TIME_LIMIT = 300

NPM_PACKAGES = ['three@0.158.0', 'babylonjs@7.54.3']
CONDA_PACKAGES = ['python=3.11', 'mujoco-python', 'pyrender', 'vtk-base>=9.4']

# The drivers round differently, and part ways along edges. A missing object, shadow or pass is far beyond these.
MOST_MEAN_DIFFERENCE = 1.5
LARGE_DIFFERENCE, MOST_LARGE_SHARE = 32, 0.005
FEWEST_COLORS = 100


class Failure(Exception):
    pass


@dataclass
class Scene:
    name: str
    command: list[str]
    variables: dict[str, str] = field(default_factory=dict)
    shown: str = ''  # what a scene with a window prints once that holds the picture
    needs: str = ''  # 'npm' or 'conda'


def list_scenes(folder: Path) -> list[Scene]:
    python, modules = str(folder / 'conda/bin/python'), folder / 'npm/node_modules'
    browser = [sys.executable, 'browser.py']
    player = ['mpv', '--no-config', '-v', '--vo=gpu', '--gpu-context=x11egl', '--gpu-sw', '--gpu-dumb-mode=no',
              '--scale=ewa_lanczos', '--pause', '--no-osc', f'--geometry={WIDTH}x{HEIGHT}+0+0',
              'av://lavfi:testsrc2=size=200x150']
    return [
        Scene('three.js', [*browser, str(modules / 'three/build/three.min.js'), 'three.js'], needs='npm'),
        Scene('babylon.js', [*browser, str(modules / 'babylonjs/babylon.js'), 'babylon.js'], needs='npm'),
        Scene('qt-quick', ['/usr/lib/qt6/bin/qml', 'quick.qml'], {'QSG_INFO': '1'}, shown='frame shown'),
        Scene('gtk3', ['/usr/bin/python3', 'gtk.py', '3'], {'NO_AT_BRIDGE': '1'}, shown='frame shown'),
        Scene('gtk4', ['/usr/bin/python3', 'gtk.py', '4'], {'GSK_RENDERER': 'gl', 'GTK_A11Y': 'none'},
              shown='frame shown'),
        Scene('blender', ['/usr/bin/blender', '--factory-startup', '-noaudio', '--window-geometry', '0', '0', '320',
                          '240', '--python', 'blender.py'], {'PATH': '/usr/bin'}),
        Scene('mpv', player, shown='first video frame after restart shown'),
        Scene('mujoco-egl', [python, 'mujoco_scene.py'], {'MUJOCO_GL': 'egl'}, needs='conda'),
        Scene('mujoco-osmesa', [python, 'mujoco_scene.py'], {'MUJOCO_GL': 'osmesa'}, needs='conda'),
        Scene('pyrender', [python, 'pyrender_scene.py'], {'PYOPENGL_PLATFORM': 'egl'}, needs='conda'),
        Scene('vtk', [python, 'vtk_scene.py'], needs='conda'),
    ]


def install(needs: str, folder: Path) -> None:
    place = folder / needs
    if not needs or (place / 'installed').exists():
        return
    if needs == 'npm':
        command = ['npm', 'install', '--prefix', str(place), '--ignore-scripts', '--no-audit', '--no-fund',
                   *NPM_PACKAGES]
    else:
        tool = next(filter(shutil.which, ['micromamba', 'mamba', 'conda']), None)
        if not tool:
            raise Failure('this scene needs micromamba, mamba or conda on the PATH')
        command = [tool, 'create', '--yes', '--quiet', '--prefix', str(place), '--override-channels', '--channel',
                   'conda-forge', *CONDA_PACKAGES]
    print(f'Installing with {command[0]} in {place}', flush=True)
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, errors='replace')
    if done.returncode:
        raise Failure(done.stdout[-2000:])
    (place / 'installed').touch()


def read_screen(display: str) -> bytes:
    """The top left corner. With no window manager, that is where a window opens."""
    dump = subprocess.check_output(['xwd', '-root', '-silent', '-display', display])
    header = struct.unpack_from('>20I', dump)
    start, size, stride = header[0] + 12 * header[19], header[11] // 8, header[12]
    corner = b''.join(dump[start + y * stride:start + y * stride + size * WIDTH] for y in range(HEIGHT))
    pixels = bytearray(3 * WIDTH * HEIGHT)
    for channel in range(3):
        pixels[channel::3] = corner[2 - channel::size]
    return bytes(pixels)


def count_colors(pixels: bytes) -> int:
    return len(set(zip(pixels[0::3], pixels[1::3], pixels[2::3])))


def watch_window(process: subprocess.Popen[bytes], log: Path, shown: str, display: str) -> bytes:
    """Waits until the program has drawn, and the screen has stopped changing."""
    deadline, before = time.monotonic() + TIME_LIMIT, b''
    while process.poll() is None and time.monotonic() < deadline:
        time.sleep(0.5)
        now = read_screen(display) if shown in log.read_text(errors='replace') else b''
        if now == before and count_colors(now) >= FEWEST_COLORS:
            return now
        before = now
    return before


def draw(scene: Scene, driver: str, launcher: list[str], folder: Path, display: str) -> bytes:
    """Leaves the picture and all that the program said in the folder."""
    log, raw = folder / f'{scene.name}-{driver}.log', folder / 'picture.rgb'
    raw.write_bytes(b'')
    variables = {'PATH': os.environ['PATH'], 'HOME': str(folder), 'DISPLAY': display, 'PICTURE': str(raw),
                 'LIBGL_ALWAYS_SOFTWARE': '1', 'PYTHONDONTWRITEBYTECODE': '1', 'LANG': 'C.UTF-8', **scene.variables}
    with log.open('wb') as output, subprocess.Popen([*launcher, *scene.command], cwd=SCENES, env=variables,
                                                    stdin=subprocess.DEVNULL, stdout=output, stderr=output,
                                                    start_new_session=True) as process:
        try:
            if scene.shown:
                pixels = watch_window(process, log, scene.shown, display)
            else:
                pixels = b'' if process.wait(TIME_LIMIT) else raw.read_bytes()
        except subprocess.TimeoutExpired:
            pixels = b''
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
    said = log.read_text(errors='replace')
    if len(pixels) != 3 * WIDTH * HEIGHT:
        raise Failure(f'no picture from {driver}:\n{said[-1500:]}')
    log.with_suffix('.ppm').write_bytes(b'P6 %d %d 255\n' % (WIDTH, HEIGHT) + pixels)
    if not re.search(f'(?i)renderer[:=].*{driver}', said):
        raise Failure(f'{driver} is not the renderer that {log} names')
    if count_colors(pixels) < FEWEST_COLORS:
        raise Failure(f'the picture from {driver} is nearly blank')
    return pixels


def compare(scene: Scene, kiln_run: Path, folder: Path, display: str) -> tuple[bool, str]:
    """Whether the drivers agree, and by how much or why not."""
    folder.mkdir(exist_ok=True)
    try:
        install(scene.needs, folder)
        ours = draw(scene, 'kiln', [str(kiln_run)], folder, display)
        theirs = draw(scene, 'llvmpipe', [], folder, display)
    except (Failure, OSError) as failure:
        return False, str(failure)
    differences = [abs(a - b) for a, b in zip(ours, theirs)]
    mean = sum(differences) / len(differences)
    share = sum(difference > LARGE_DIFFERENCE for difference in differences) / len(differences)
    return (mean <= MOST_MEAN_DIFFERENCE and share <= MOST_LARGE_SHARE,
            f'differs by {mean:.2f} of 255 on average, and by over {LARGE_DIFFERENCE} in {share:.2%}')
