"""Writes the type variants of the compatibility commands. Usage: generate_variants.py GL_XML VARIANTS_H OUTPUT

An attribute command converts its values in line. Any other hands them, with their type, to the function
`family_<stem>` that variants.h declares."""

import re
import sys
from pathlib import Path
from typing import Iterator, Optional

from commands import is_attribute_command
from registry import Command, Registry, write

EXTENSIONS = {
    'EXT_direct_state_access', 'MESA_window_pos', 'NV_half_float', 'OES_draw_texture', 'OES_texture_cube_map',
    'ARB_robustness', 'ARB_vertex_program', 'EXT_gpu_program_parameters',
}
SLOTS = {
    'Color': 'ATTRIBUTE_COLOR', 'SecondaryColor': 'ATTRIBUTE_SECONDARY_COLOR', 'Normal': 'ATTRIBUTE_NORMAL',
    'TexCoord': 'ATTRIBUTE_TEXTURE0', 'FogCoord': 'ATTRIBUTE_FOG', 'Index': 'ATTRIBUTE_COLOR_INDEX',
    'EdgeFlag': 'ATTRIBUTE_EDGE_FLAG',
}
LARGEST = {'b': '127.0f', 'ub': '255.0f', 's': '32767.0f', 'us': '65535.0f', 'i': '2147483647.0', 'ui': '4294967295.0'}
NUMBER_TYPES = {
    'GLshort': 'SHORT', 'GLint': 'INT', 'GLfloat': 'FLOAT', 'GLdouble': 'DOUBLE', 'GLfixed': 'FIXED',
    'GLushort': 'UNSIGNED_SHORT', 'GLuint': 'UNSIGNED_INT',
}
ATTRIBUTE_NAME = re.compile(r'([A-Za-z]+?)([ILP]?)([1-4]?)(N?)(u?[bsi]|[fdhx]|)(v?)(NV)?')
FAMILY_NAME = re.compile(r'(\w+?)([1-4]?)(u?[si]|[fdx]|)(v?)(ARB|EXT|MESA|OES)?')


def to_float(value: str, suffix: str, normalized: bool) -> str:
    if suffix == 'h':
        return f'format_half_to_float({value})'
    if suffix == 'x':
        return f'fixed_to_float({value})'
    if not suffix:
        return f'{value} != 0'
    if normalized and suffix in LARGEST:
        quotient = f'(float)({value} / {LARGEST[suffix]})'
        return quotient if suffix.startswith('u') else f'MAX({quotient}, -1.0f)'
    return f'(float){value}'


def attribute_body(command: Command) -> str:
    match = ATTRIBUTE_NAME.fullmatch(command.name)
    assert match
    stem, kind, digit, normalize, suffix, vector = match.groups()[:6]
    size, last = int(digit or 1), command.parameters[-1].name
    normalized = bool(normalize) or stem in ('Color', 'SecondaryColor', 'Normal')
    first = f'{size} * i + ' if stem == 'VertexAttribs' else ''
    values = [f'{last}[{first}{i}]' for i in range(size)] if vector else [p.name for p in command.parameters[-size:]]
    defaults = ['0', '0', '0', '1'][size:]
    guard = ''
    if kind == 'L':
        return f'attribute_set_doubles(ctx, index, (const double[]){{{", ".join(values + defaults)}}});'
    if kind == 'P':
        flag = 'normalized' if stem == 'VertexAttrib' else str(normalized).lower()
        value = f'attribute_unpack(type, {flag}, {"*" * len(vector)}{last}, {size})'
        guard = f'if (check_packed_type(ctx, type, {str(stem == "VertexAttrib" and size < 4).lower()})) '
    elif kind == 'I':
        value = f'(slot_value)(slot_integers){{{", ".join([f"(int32_t){v}" for v in values] + defaults)}}}'
    else:
        value = f'(slot_value){{{", ".join([to_float(v, suffix, normalized) for v in values] + defaults)}}}'
    target = command.parameters[0].name
    return guard + {
        'Vertex': f'attribute_set_position(ctx, {value});',
        'VertexAttrib': f'attribute_set_generic(ctx, index, {value});',
        'VertexAttribs': f'for (GLsizei i = n; i-- > 0;) attribute_set_generic(ctx, index + (GLuint)i, {value});',
        'MultiTexCoord': f'attribute_set_coordinates(ctx, {target}, {value});',
    }.get(stem, f'attribute_set(ctx, {SLOTS.get(stem)}, {value});')


def family_body(command: Command, families: dict[str, int]) -> Optional[str]:
    """`families` gives the number of arguments that each takes between the context and the numbers."""
    match = FAMILY_NAME.fullmatch(command.name)
    if not match or match[1] not in families:
        return None
    stem, digit = match[1], match[2]
    leading, numbers = command.parameters[:families[stem]], command.parameters[families[stem]:]
    base = numbers[0].base
    if len(numbers) == 1 and numbers[0].is_pointer:
        data, count = f'(void *){numbers[0].name}', digit or 'NUMBERS_VECTOR'
    else:
        values = [f'{p.name}[0], {p.name}[1]' if p.is_pointer else p.name for p in numbers]
        data, count = f'({base}[]){{{", ".join(values)}}}', str(len(numbers))
    arguments = ', '.join(['ctx'] + [p.name for p in leading])
    return f'family_{stem}({arguments}, (struct numbers){{{data}, NUMBER_{NUMBER_TYPES[base]}, {count}}});'


def generate(registry: Registry, header: str) -> Iterator[str]:
    declarations = re.findall(r'^void family_(\w+)\(([^)]*)\)', header, re.MULTILINE)
    families = {stem: parameters.count(',') - 1 for stem, parameters in declarations}
    yield '#include "api/legacy/attribute.h"'
    yield '#include "api/legacy/variants.h"'
    for command in registry.commands.values():
        if command.alias or not (command.apis or command.extensions & EXTENSIONS):
            continue
        body = attribute_body(command) if is_attribute_command(command.name) else family_body(command, families)
        if body:
            yield f'{command.signature()}\n{{\n    {body}\n}}'


if __name__ == '__main__':
    write(sys.argv[3], generate(Registry(sys.argv[1]), Path(sys.argv[2]).read_text(encoding='utf-8')))
