"""VTK's ray-cast volume, beside a surface whose translucency is depth-peeled."""

import re

import vtkmodules.vtkRenderingOpenGL2  # noqa: F401
from vtkmodules.vtkCommonCore import vtkUnsignedCharArray
from vtkmodules.vtkCommonDataModel import vtkPiecewiseFunction
from vtkmodules.vtkFiltersCore import vtkContourFilter
from vtkmodules.vtkImagingCore import vtkRTAnalyticSource
from vtkmodules.vtkRenderingCore import (vtkActor, vtkColorTransferFunction, vtkPolyDataMapper, vtkRenderer,
                                         vtkRenderWindow, vtkVolume)
from vtkmodules.vtkRenderingVolumeOpenGL2 import vtkOpenGLGPUVolumeRayCastMapper

from picture import FRAMES, HEIGHT, WIDTH, report

field = vtkRTAnalyticSource()
contours = vtkContourFilter(input_connection=field.GetOutputPort())
contours.GenerateValues(2, 150, 220)
surface = vtkActor(mapper=vtkPolyDataMapper(input_connection=contours.GetOutputPort(), scalar_range=(100, 250)))
surface.SetPosition(24, 0, 0)
surface.GetProperty().SetOpacity(0.5)

colors, opacities = vtkColorTransferFunction(), vtkPiecewiseFunction()
colors.AddRGBSegment(80, 0.1, 0.3, 1, 250, 1, 0.5, 0)
opacities.AddSegment(80, 0, 250, 0.4)
volume = vtkVolume(mapper=vtkOpenGLGPUVolumeRayCastMapper(input_connection=field.GetOutputPort()))
volume.GetProperty().SetColor(colors)
volume.GetProperty().SetScalarOpacity(opacities)
volume.GetProperty().SetInterpolationTypeToLinear()

renderer = vtkRenderer(background=(0.2, 0.25, 0.3), use_depth_peeling=True)
renderer.AddActor(surface)
renderer.AddVolume(volume)
renderer.GetActiveCamera().Elevation(25)
renderer.ResetCamera()
renderer.GetActiveCamera().Zoom(1.5)
window = vtkRenderWindow(size=(WIDTH, HEIGHT), off_screen_rendering=True, multi_samples=0)
window.AddRenderer(renderer)
for _ in range(FRAMES):
    window.Render()
pixels = vtkUnsignedCharArray()
window.GetPixelData(0, 0, WIDTH - 1, HEIGHT - 1, True, pixels, 0)
report(re.search('renderer string: +(.*)', window.ReportCapabilities())[1], memoryview(pixels), bottom_first=True)
