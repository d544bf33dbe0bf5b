"""pytest --kiln, and the fixture kiln_expect."""

import numpy
import pytest
from PIL import Image

from kiln_gl.pytest_plugin import Expectation

CONFTEST = '''
import moderngl
context = moderngl.create_standalone_context()
assert context.info['GL_RENDERER'].startswith('Kiln')
'''
SCENES = '''
import os, pytest
from conftest import context

@pytest.mark.parametrize('shade, label', [(0, 'a/b'), (1, 'a_b'), (2, 'a b'), (3, 'x' * 300)])
def test_scene(kiln_expect, shade, label):
    target = context.simple_framebuffer((3, 2))
    target.clear(shade / 255, (shade == 1) * int(os.environ.get('CHANGE', 0)) / 255, 1)
    kiln_expect(target.read(), size=(3, 2))
'''
TOP_DOWN = numpy.array([[[255, 0, 0]], [[0, 128, 255]]], numpy.uint8)


def test_a_sharded_run_is_recorded_and_checked(python, tmp_path):
    (tmp_path / 'conftest.py').write_text(CONFTEST)
    (tmp_path / 'test_scenes.py').write_text(SCENES)
    pytest_run, shots = ['-m', 'pytest', '--kiln'], tmp_path / 'shots/test_scenes'
    assert '4 passed' in python(*pytest_run, '-n2', '--kiln-update')
    assert sorted(Image.open(file).getpixel((0, 0)) for file in shots.iterdir()) == [(n, 0, 255) for n in range(4)]
    said = python(*pytest_run, '-n2', CHANGE='9', status=1)
    assert '1 failed, 3 passed' in said and '6 pixels differ' in said
    assert str(shots / 'failed-test_scene[1-a_b].png/index.html') in said
    assert '4 passed' in python(*pytest_run, '-o', 'kiln_tolerance=9', CHANGE='9')
    assert not list(shots.glob('failed*'))


def expectation(folder, update=False):
    return Expectation(folder / 'shots', 'test', '0', update)


def test_every_kind_of_picture_is_the_same_picture(tmp_path):
    expectation(tmp_path, update=True)(TOP_DOWN)
    assert numpy.array_equal(Image.open(tmp_path / 'shots/test.png'), TOP_DOWN)
    image = Image.fromarray(TOP_DOWN)
    image.save(tmp_path / 'file.png')
    floats = numpy.array([[[7, -1, numpy.nan]], [[0, 0.502, 1]]])
    for picture in (image, image.convert('RGBA'), tmp_path / 'file.png', floats, floats.astype(numpy.float32),
                    numpy.array(image.convert('RGBA')), TOP_DOWN[::-1].copy()[::-1]):
        expectation(tmp_path)(picture)
    expectation(tmp_path)(TOP_DOWN[::-1].tobytes(), size=(1, 2))
    with pytest.raises(pytest.fail.Exception, match='2 pixels differ'):
        expectation(tmp_path)(TOP_DOWN[::-1])


def test_each_picture_of_a_test_has_its_own_name(tmp_path):
    expect = expectation(tmp_path, update=True)
    for name in (None, None, 'menu'):
        expect(TOP_DOWN, name)
    assert {file.name for file in (tmp_path / 'shots').iterdir()} == {'test.png', 'test-2.png', 'test-menu.png'}
    with pytest.raises(ValueError, match='already has'):
        expect(TOP_DOWN, 'menu')


def test_mistakes_are_explained(tmp_path):
    with pytest.raises(pytest.fail.Exception, match='--kiln-update'):
        expectation(tmp_path)(TOP_DOWN)
    with pytest.raises(ValueError, match='needs size'):
        expectation(tmp_path)(bytes(6))
    with pytest.raises(ValueError, match='are not 2x2 pixels'):
        expectation(tmp_path)(bytes(13), size=(2, 2))
    with pytest.raises(TypeError, match='bytes or floats'):
        expectation(tmp_path)(TOP_DOWN.astype(int))
