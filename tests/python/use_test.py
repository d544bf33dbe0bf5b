"""kiln_gl.use(), and the wheel's kiln-run command."""

import subprocess

import pytest

from kiln_gl import _files

MODERNGL = '''
    import moderngl
    context = moderngl.create_standalone_context()
    target = context.simple_framebuffer((1, 1))
    target.clear(1, 0, 1)
    print(context.info['GL_RENDERER'][:4], target.read().hex())
'''
PYOPENGL_EGL = '''
    from OpenGL import EGL, GL
    display = EGL.eglGetDisplay(EGL.EGL_DEFAULT_DISPLAY)
    EGL.eglInitialize(display, None, None)
    configs = (EGL.EGLConfig * 1)()
    EGL.eglChooseConfig(display, [EGL.EGL_SURFACE_TYPE, EGL.EGL_PBUFFER_BIT, EGL.EGL_NONE], configs, 1, EGL.EGLint())
    config = configs[0]
    surface = EGL.eglCreatePbufferSurface(display, config, [EGL.EGL_WIDTH, 1, EGL.EGL_HEIGHT, 1, EGL.EGL_NONE])
    EGL.eglBindAPI(EGL.EGL_OPENGL_API)
    EGL.eglMakeCurrent(display, surface, surface, EGL.eglCreateContext(display, config, EGL.EGL_NO_CONTEXT, None))
'''
PYOPENGL_OSMESA = '''
    from OpenGL import GL, osmesa
    pixels = (GL.GLubyte * 4)()
    osmesa.OSMesaMakeCurrent(osmesa.OSMesaCreateContext(osmesa.OSMESA_RGBA, None), pixels, GL.GL_UNSIGNED_BYTE, 1, 1)
'''
PYOPENGL_DRAW = '''
    GL.glColor3f(1, 0, 1)
    GL.glRectf(-1, -1, 1, 1)
    pixel = GL.glReadPixels(0, 0, 1, 1, GL.GL_RGB, GL.GL_UNSIGNED_BYTE)
    print(GL.glGetString(GL.GL_RENDERER)[:4].decode(), pixel.hex())
'''
USE = '''
    import ctypes, ctypes.util, os, subprocess, sys, kiln_gl
    folder = kiln_gl.use()
'''


@pytest.mark.parametrize('program, variables', [
    (MODERNGL, {}),
    (PYOPENGL_EGL + PYOPENGL_DRAW, {}),
    (PYOPENGL_OSMESA + PYOPENGL_DRAW, {'MUJOCO_GL': 'osmesa'}),
], ids=['moderngl', 'pyopengl', 'osmesa'])
def test_a_library_renders_with_no_display(python, program, variables):
    assert python('-c', USE + program, **variables) == 'Kiln ff00ff\n'


def test_every_name_leads_to_kiln(python):
    python('-c', USE + '''
    def address(library, name):
        return ctypes.cast(getattr(ctypes.CDLL(library), name), ctypes.c_void_p).value
    for name, version in dict(GL=1, OpenGL=0, GLX=0, EGL=1, GLESv1_CM=1, GLESv2=2, OSMesa=8).items():
        function = 'eglGetError' if name == 'EGL' else 'glClear'
        ours = address(f'{folder}/drop-in/lib{name}.so.{version}', function)
        for library in (f'lib{name}.so', f'lib{name}.so.{version}', ctypes.util.find_library(name)):
            assert address(library, function) == ours, library
    assert address('libOSMesa.so.6', 'glClear') == ours
    assert ctypes.util.find_library('no-such-library') is None
    ''')


def test_children_get_what_kiln_run_gives(python):
    show = '''
    print(*sorted(f'{name}={value}' for name, value in os.environ.items()), sep='\\n')
    '''
    variables = {'DISPLAY': ':none', 'LD_LIBRARY_PATH': '/nonexistent'}
    wanted = python('-c', '    import os' + show, before=[_files.launcher()], **variables)
    assert python('-c', USE + '    kiln_gl.use()' + show, **variables) == wanted
    assert python('-c', USE + show, before=[_files.launcher()], **variables) == wanted


def test_it_is_never_too_late_under_kiln_run(python):
    early = '    import ctypes; ctypes.CDLL("libGL.so.1")'
    assert python('-c', early + USE + MODERNGL, before=[_files.launcher()]) == 'Kiln ff00ff\n'


@pytest.mark.parametrize('early, reason', [
    ('ctypes.CDLL(shutil.copy(sys.argv[1], "./libEGL.so.1.1.0"))', 'libEGL.so.1.1.0 is already loaded'),
    ('import OpenGL; sys.modules["OpenGL.platform"] = OpenGL', 'OpenGL.platform is already imported'),
], ids=['library', 'module'])
def test_too_late_says_so_and_changes_nothing(python, early, reason):
    said = python('-c', f'''
    import ctypes, os, shutil, sys, kiln_gl
    {early}
    before = dict(os.environ)
    try:
        kiln_gl.use()
    except kiln_gl.TooLateError as error:
        print(error)
    assert os.environ == before and 'libkiln.so' not in open('/proc/self/maps').read()
    ''', str(_files.libraries() / 'libEGL_kiln.so.0'))
    assert 'too late' in said and reason in said


def test_the_command_leaves_no_trace_of_python(python):
    command = ['sh', '-c', 'echo "${LC_CTYPE-unset}"; grep SigIgn /proc/self/status; exit 7']
    wanted = subprocess.run(command, env={}, capture_output=True, text=True).stdout
    assert python('-c', 'from kiln_gl._launcher import main; main()', *command, status=7) == wanted
