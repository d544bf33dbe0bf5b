"""Writes the table of GL commands that calls.c interprets. Usage: generate_calls.py GL_XML OUTPUT"""

import re
import sys
import xml.etree.ElementTree as ElementTree
from collections import defaultdict
from pathlib import Path

EXTENSIONS = {'GL_EXT_direct_state_access', 'GL_ARB_vertex_program', 'GL_ATI_fragment_shader'}
# With these, a value that the interpreter cannot see decides how much memory is read or how long a call takes.
LEFT_OUT = re.compile(r'Indirect|PixelStoref|OffsetEXT|InterleavedArrays|MultiDrawElements')
# Integers that scale the memory or the time that a call needs, though their type is not GLsizei.
AMOUNTS = re.compile(r'[ij][12]|num_groups_.|[uv]?(stride|order)')
SCALARS = {'GLfloat': 'FLOAT', 'GLclampf': 'FLOAT', 'GLdouble': 'DOUBLE', 'GLclampd': 'DOUBLE', 'GLenum': 'ENUM',
           'GLbitfield': 'BITS', 'GLsizei': 'AMOUNT', 'GLsizeiptr': 'AMOUNT'}
ARRAYS = {'GLfloat': 'FLOATS', 'GLdouble': 'DOUBLES', 'GLint': 'INTEGERS', 'GLuint': 'INTEGERS', 'GLenum': 'INTEGERS',
          'GLsizei': 'AMOUNTS', 'GLchar': 'STRING'}
UNPACKS = re.compile(r'Tex(ture)?(Sub)?Image\dD|DrawPixels|Bitmap|PolygonStipple|PixelMap|Color(Sub)?Table$|Filter\dD')
PACKS = re.compile(r'Readn?Pixels|Getn?(.*Image|PolygonStipple|PixelMap|ColorTable$|.*Filter$|Histogram$|Minmax$)')


def kind_of(command: str, name: str, base: str, declaration: str, has_pointer: bool) -> str:
    if '*' not in declaration:
        if command == 'glPixelStorei' and name == 'param' or AMOUNTS.fullmatch(name):
            return 'AMOUNT'
        if not has_pointer and (base == 'GLsizeiptr' or name in ('width', 'height', 'depth', 'size')):
            return SCALARS[base] if SCALARS.get(base) in ('FLOAT', 'DOUBLE') else 'INTEGER'
        return SCALARS.get(base, 'INTEGER')
    if 'const' not in declaration:
        return 'PACKED' if PACKS.search(command) else 'QUERIED' if 'GetQueryObject' in command else 'OUTPUT'
    if 'Pointer' in command:
        return 'NULL'
    if name == 'indices':
        return 'INDICES'
    return 'UNPACKED' if UNPACKS.search(command) else ARRAYS.get(base, 'BYTES')


def main() -> None:
    root = ElementTree.parse(sys.argv[1]).getroot()
    sources = [*root.findall('feature[@api="gl"]'),
               *(extension for extension in root.iter('extension') if extension.get('name') in EXTENSIONS)]
    wanted = {item.get('name') for source in sources for item in source.findall('require/*')}
    enums = [enum for enum in root.findall('enums/enum')
             if enum.get('name') in wanted and enum.get('type') != 'ull' and enum.get('api', 'gl') == 'gl']
    enums.sort(key=lambda enum: enum.attrib['name'])
    groups = defaultdict(list)
    for index, enum in enumerate(enums):
        for group in filter(None, enum.get('group', '').split(',')):
            groups[group].append(index)
    members: list[int] = []
    spans = {}
    for group, indices in groups.items():
        spans[group] = f'{len(members)}, {len(indices)}'
        members += indices

    callers: dict[str, str] = {}
    rows = []
    for command in root.findall('commands/command'):
        name = command.findtext('proto/name', '')
        types = [''.join(parameter.itertext()).removesuffix(parameter.findtext('name', '')).strip()
                 for parameter in command.findall('param')]
        if name not in wanted or LEFT_OUT.search(name) or any(re.search(r'\*.*\*|sync|PROC', text) for text in types):
            continue
        parameters, arguments = [], []
        for index, (parameter, text) in enumerate(zip(command.findall('param'), types)):
            kind = kind_of(name, parameter.findtext('name', ''), parameter.findtext('ptype', ''), text,
                           '*' in ''.join(types))
            parameters.append(f'{{KIND_{kind}, {spans.get(parameter.get("group", ""), "0, 0")}}}')
            member = 'pointer' if '*' in text else 'real' if kind in ('FLOAT', 'DOUBLE') else 'integer'
            arguments.append(f'a[{index}].{member}')
        body = f'((void (*)({", ".join(types) or "void"}))function)({", ".join(arguments)})'
        caller = callers.setdefault(body, f'call_{len(callers)}')
        rows.append(f'{{"{name}", {caller}, {len(types)}, {{{", ".join(parameters) or "{0}"}}}}},')

    Path(sys.argv[2]).write_text('\n'.join([
        '#include "fuzz/calls.h"',
        *(f'static void {caller}(void (*function)(void), const union argument *a) {{ (void)a; {body}; }}'
          for body, caller in callers.items()),
        'const struct command commands[] = {', *sorted(rows), '};',
        'const struct named_enum enums[] = {',
        *(f'{{"{enum.get("name")}", {enum.get("value")}}},' for enum in enums), '};',
        f'const uint16_t group_members[] = {{{", ".join(map(str, members))}}};',
        f'const size_t command_count = {len(rows)}, enum_count = {len(enums)};', '']), encoding='utf-8')


if __name__ == '__main__':
    main()
