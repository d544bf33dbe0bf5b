"""Blender's Workbench engine, with stencil shadows, cavity shading and outlines."""

import os
import sys
import tempfile
from pathlib import Path

import bpy
import gpu

sys.path.append(os.path.dirname(__file__))
from picture import HEIGHT, WIDTH, report  # noqa: E402

TARGA_HEADER = 18

bpy.data.objects['Cube'].scale = (3, 3, 0.1)
bpy.ops.mesh.primitive_monkey_add(location=(0, 0, 1.2), rotation=(0, 0, 0.9))
bpy.context.object.color = (0.8, 0.3, 0.1, 1)
bpy.ops.mesh.primitive_torus_add(location=(1.6, 1.6, 0.4))
bpy.context.object.color = (0.1, 0.5, 0.8, 1)

scene = bpy.context.scene
shading = scene.display.shading
shading.color_type = 'OBJECT'
shading.show_shadows = shading.show_cavity = shading.show_object_outline = True
scene.display.render_aa = '5'
scene.render.engine = 'BLENDER_WORKBENCH'
scene.render.resolution_x, scene.render.resolution_y = WIDTH, HEIGHT
scene.render.image_settings.file_format = 'TARGA_RAW'
scene.render.image_settings.color_mode = 'RGB'
with tempfile.TemporaryDirectory() as folder:
    scene.render.filepath = f'{folder}/frame.tga'
    bpy.ops.render.render(write_still=True)
    pixels = bytearray(Path(scene.render.filepath).read_bytes()[TARGA_HEADER:][:3 * WIDTH * HEIGHT])
pixels[0::3], pixels[2::3] = pixels[2::3], pixels[0::3]
report(gpu.platform.renderer_get(), pixels, bottom_first=True)
os._exit(0)  # Blender would ask about saving
