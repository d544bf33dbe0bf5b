"""A GL area among styled widgets. GTK 3 composites it with GL, and GTK 4 draws everything so. usage: gtk.py 3|4"""

import ctypes
import importlib
import sys

import gi

from picture import HEIGHT, WIDTH

FOUR = sys.argv[1] == '4'
gi.require_version('Gtk', '4.0' if FOUR else '3.0')
GLib, Gtk = (importlib.import_module(f'gi.repository.{name}') for name in ('GLib', 'Gtk'))
gl = ctypes.CDLL('libGL.so.1')
gl.glGetString.restype = ctypes.c_char_p

GL_TRIANGLES, GL_RENDERER, GL_COLOR_BUFFER_BIT = 4, 0x1f01, 0x4000
SHADERS = {
    0x8b31: b'''#version 150
        out vec3 tint;
        void main() {
            tint = vec3(equal(ivec3(gl_VertexID), ivec3(0, 1, 2)));
            gl_Position = vec4(mat3x2(-0.9, -0.8, 0.9, -0.6, 0.1, 0.9) * tint, 0, 1);
        }''',
    0x8b30: b'#version 150\nin vec3 tint; out vec4 color; void main() { color = vec4(tint, 1); }',
}
STYLE = b'''label { margin: 14px; padding: 10px; font-size: 24px; color: white; border-radius: 16px;
                    background-image: linear-gradient(to right, teal, navy); box-shadow: 3px 4px 8px black; }'''


def render(area, context):
    program, array = gl.glCreateProgram(), ctypes.c_uint()
    for stage, source in SHADERS.items():
        shader = gl.glCreateShader(stage)
        gl.glShaderSource(shader, 1, ctypes.byref(ctypes.c_char_p(source)), None)
        gl.glCompileShader(shader)
        gl.glAttachShader(program, shader)
    gl.glLinkProgram(program)
    gl.glUseProgram(program)
    gl.glGenVertexArrays(1, ctypes.byref(array))
    gl.glBindVertexArray(array)
    gl.glClearColor(*map(ctypes.c_float, (0.2, 0.2, 0.2, 1)))
    gl.glClear(GL_COLOR_BUFFER_BIT)
    gl.glDrawArrays(GL_TRIANGLES, 0, 3)
    print('renderer:', gl.glGetString(GL_RENDERER).decode())
    GLib.idle_add(lambda: print('frame shown', flush=True))
    return True


window = Gtk.Window(default_width=WIDTH, default_height=HEIGHT, decorated=False)
column, label, area = Gtk.Box(orientation='vertical'), Gtk.Label(label='Stoneware'), Gtk.GLArea(vexpand=True)
style = Gtk.CssProvider()
style.load_from_data(STYLE)
label.get_style_context().add_provider(style, Gtk.STYLE_PROVIDER_PRIORITY_APPLICATION)
area.connect('render', render)
for widget in (label, area):
    column.append(widget) if FOUR else column.add(widget)
window.set_child(column) if FOUR else window.add(column)
window.present() if FOUR else window.show_all()
GLib.MainLoop().run()
