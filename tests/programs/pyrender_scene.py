"""pyrender's metallic materials and shadow maps, through EGL."""

import numpy
import pyrender
import trimesh
from OpenGL import GL
from trimesh.transformations import compose_matrix

from picture import HEIGHT, WIDTH, report

numpy.infty = numpy.inf  # pyrender is older than NumPy 2

scene = pyrender.Scene(bg_color=(0.3, 0.4, 0.6), ambient_light=(0.1, 0.1, 0.1))
for shape, color, place in ((trimesh.creation.box((4, 4, 0.1)), (0.7, 0.7, 0.6, 1), (0, 0, 0)),
                            (trimesh.creation.icosphere(3, 0.6), (0.8, 0.2, 0.1, 1), (-0.7, 0, 0.7)),
                            (trimesh.creation.cone(0.5, 1.4), (0.1, 0.6, 0.3, 1), (0.8, 0.2, 0))):
    material = pyrender.MetallicRoughnessMaterial(baseColorFactor=color, metallicFactor=0.3, roughnessFactor=0.4)
    scene.add(pyrender.Mesh.from_trimesh(shape, material, smooth=False), pose=compose_matrix(translate=place))
scene.add(pyrender.DirectionalLight(intensity=3), pose=compose_matrix(angles=(0.5, 0.4, 0)))
scene.add(pyrender.PerspectiveCamera(0.8), pose=compose_matrix(angles=(1.15, 0, 0), translate=(0, -4, 2.2)))

renderer = pyrender.OffscreenRenderer(WIDTH, HEIGHT)
color, _ = renderer.render(scene, pyrender.RenderFlags.SHADOWS_DIRECTIONAL)
renderer._platform.make_current()
report(GL.glGetString(GL.GL_RENDERER).decode(), color.tobytes())
