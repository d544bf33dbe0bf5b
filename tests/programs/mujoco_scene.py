"""MuJoCo's shadows and reflections, with its depth image on the right. MUJOCO_GL chooses EGL or OSMesa."""

import mujoco
import numpy
from OpenGL import GL

from picture import FRAMES, HEIGHT, WIDTH, report

WORLD = '''<mujoco>
  <visual><quality shadowsize="4096"/></visual>
  <asset>
    <texture name="tiles" type="2d" builtin="checker" rgb1=".2 .3 .4" rgb2=".6 .6 .5" width="64" height="64"/>
    <material name="floor" texture="tiles" texrepeat="4 4" reflectance=".3"/>
  </asset>
  <worldbody>
    <light pos="1 -1 3" dir="-1 1 -3"/>
    <camera name="eye" pos="0 -2.5 1.4" xyaxes="1 0 0 0 1 2.2"/>
    <geom type="plane" size="2 2 .1" material="floor"/>
    <geom type="capsule" fromto="-.9 0 .2 -.3 .3 .8" size=".15" rgba=".9 .3 .2 1"/>
    <geom type="box" pos="0 -.3 .25" euler="0 0 30" size=".25 .25 .25" rgba=".2 .8 .4 .7"/>
    <geom type="sphere" pos=".8 .2 .35" size=".35"/>
  </worldbody>
</mujoco>'''

model = mujoco.MjModel.from_xml_string(WORLD)
data = mujoco.MjData(model)
mujoco.mj_forward(model, data)
with mujoco.Renderer(model, HEIGHT, WIDTH) as renderer:
    renderer.update_scene(data, 'eye')
    for _ in range(FRAMES):
        color = renderer.render()
    renderer.enable_depth_rendering()
    color[:, 2 * WIDTH // 3:] = numpy.clip(renderer.render() * 50, 0, 255)[:, 2 * WIDTH // 3:, None]
    report(GL.glGetString(GL.GL_RENDERER).decode(), color.tobytes())
