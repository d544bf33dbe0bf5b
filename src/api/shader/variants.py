"""Writes every form of glUniform, glProgramUniform and glGetUniform, and the aliases that the registry leaves out.

Usage: variants.py GL_XML OUTPUT"""

import re
import sys
from typing import Iterator

from registry import Command, Registry, write

BASE_TYPES = {'f': 'FLOAT', 'd': 'DOUBLE', 'i': 'INT', 'ui': 'UINT', 'i64': 'INT64', 'ui64': 'UINT64'}
SUFFIX = r'(?P<type>u?i64|ui|[fdi])(?P<vector>v?)(ARB|EXT|NV)?$'
SETTER = re.compile(r'(?P<program>Program)?Uniform(Matrix(?P<columns>\d)x?)?(?P<rows>\d)?' + SUFFIX)
HANDLE_SETTER = re.compile(r'(?P<program>Program)?UniformHandleui64(?P<vector>v?)ARB$')
GETTER = re.compile(r'Get(?P<bounded>n?)Uniform' + SUFFIX)
# Their commands are those of OpenGL ES 3.1 with a suffix.
PROMOTED = {'EXT_separate_shader_objects', 'EXT_blend_func_extended'}


def setter(command: Command, match: re.Match[str], base: str, rows: str, columns: str) -> str:
    names = [parameter.name for parameter in command.parameters]
    target = names[:2 if match['program'] else 1]
    rest = names[len(target):]
    if match['vector']:
        values = [rest[0], rest[-1]]
    else:
        values = ['1', f'(const {command.parameters[-1].base}[]){{{", ".join(rest)}}}']
    form = ['TYPE_' + base, rows or columns, columns or '1', 'transpose' if columns else 'false']
    function = 'api_set_program_uniform' if match['program'] else 'api_set_uniform'
    return f'{function}(ctx, {", ".join(target + values)}, (struct uniform_form){{{", ".join(form)}}});'


def getter(match: re.Match[str]) -> str:
    size = 'bufSize' if match['bounded'] else 'INT32_MAX'
    return f'api_get_uniform(ctx, program, location, {size}, TYPE_{BASE_TYPES[match["type"]]}, params);'


def generate(registry: Registry) -> Iterator[str]:
    yield '#include "api/shader/shader_api.h"'
    for command in registry.commands.values():
        if command.alias or command.extensions == {'NV_shader_buffer_load'}:
            continue
        if match := SETTER.match(command.name):
            body = setter(command, match, BASE_TYPES[match['type']], match['rows'], match['columns'])
            yield f'{command.signature()}\n{{\n    {body}\n}}'
        elif match := HANDLE_SETTER.match(command.name):
            yield f'{command.signature()}\n{{\n    {setter(command, match, "HANDLE", "1", "")}\n}}'
        elif match := GETTER.match(command.name):
            yield f'{command.signature()}\n{{\n    {getter(match)}\n}}'
        elif command.extensions & PROMOTED and command.name[:-3] in registry.commands:
            yield f'{command.signature()}\n{{\n    return api_{command.name[:-3]}({command.arguments});\n}}'


if __name__ == '__main__':
    write(sys.argv[2], generate(Registry(sys.argv[1])))
