"""Writes the tables that calls.c interprets, for every command that Kiln defines.

usage: generate_calls.py GL_XML OUTPUT SOURCE...
"""

import re
import sys
from collections import defaultdict

from registry import Command, Parameter, Registry, offered_extensions, scan, write

REAL = 'GL(float|clampf|double|clampd)'
# The first row that matches gives a parameter's kind. Its patterns are for the command, the type and the name.
KINDS = [
    ('SYNC', '', 'GLsync', '.*'),
    ('SYNC', 'PtrLabel', '.*', 'ptr'),
    ('CALLBACK', '', 'GLDEBUGPROC.*', '.*'),
    ('AMOUNT', 'PixelStore', '.*', 'param'),
    ('REAL', '', REAL, '.*'),
    ('AMOUNT', '', r'\w+', '[ij][12]|range|num_groups_.|group_size_.|(u|v|mode)?(stride|order)'),
    ('EXTENT', r'(Tex|Texture|Renderbuffer)Storage|Image\dDMultisample|Copy.*Tex(ture)?Image', r'\w+',
     'width|height|depth'),
    ('BUFFER_SIZE', 'Buffer(Sub)?(Data|Storage)', 'GLsizeiptr', 'size'),
    ('VERTEX', 'Draw|ArrayElement', r'\w+', 'first|basevertex|baseinstance|start|end|i'),
    ('VERTICES', 'Draw', r'const GLint \*', '.*'),
    ('INDEX_TYPE', 'Draw.*Elements', 'GLenum', 'type'),
    ('ARRAY_OFFSET', 'OffsetEXT', 'GLintptr', 'offset'),
    ('DISPATCH', 'DispatchComputeIndirect', '.*', 'indirect'),
    ('DRAWS', '', '.*', 'indirect'),
    ('INTEGER', 'Viewport|Scissor|Copy|Invalidate', 'GLsizei', '(src)?([wW]idth|[hH]eight|[dD]epth)'),
    ('AMOUNT', '', 'GLsizei', '.*'),
    ('ENUM', '', 'GLenum', '.*'),
    ('INTEGER', '', r'\w+', '.*'),
    ('PACKED', r'Readn?Pixels|Getn?(.*Image|PolygonStipple|PixelMap|ColorTable$|.*Filter$|Histogram$|Minmax$)',
     '(?!const).*', '.*'),
    ('QUERIED', 'GetQueryObject', '.*', '.*'),
    ('SIZED_OUTPUT', 'InfoLog|Label|ShaderSource|GetActive|ResourceName|Varying|ProgramBinary', r'(GLchar|void) \*',
     '.*'),
    ('OUTPUT', '', '(?!const).*', '.*'),
    ('NULL', 'ShaderSource|CompileShaderInclude', r'const GLint \*', 'length'),
    ('SOURCES', 'ShaderSource|CreateShaderProgram', r'.*\*.*\*', '.*'),
    ('STRINGS', '', r'const GLchar.*\*.*\*', '.*'),
    ('INDEX_LISTS', '', r'.*\*.*\*', '.*'),
    ('ARRAY', 'Pointer|InterleavedArrays', '.*', '.*'),
    ('INDICES', 'Draw', '.*', 'indices'),
    ('UNPACKED', r'Tex(ture)?(Sub)?Image\dD|DrawPixels|Bitmap|PolygonStipple|PixelMap|Color(Sub)?Table$|Filter\dD',
     '.*', '.*'),
    ('FLOATS', '', r'const GL(float|clampf) \*', '.*'),
    ('DOUBLES', '', r'const GLdouble \*', '.*'),
    ('INTEGERS', '', r'const GL(u?int|enum|fixed) \*', '.*'),
    ('WIDE_INTEGERS', '', r'const GL(intptr|sizeiptr|u?int64\w*) \*', '.*'),
    ('AMOUNTS', '', r'const GLsizei \*', '.*'),
    ('STRING', '', r'const GLchar\w* \*', '.*'),
    ('BYTES', '', '.*', '.*'),
]


def kind_of(command: Command, parameter: Parameter) -> str:
    return next(kind for kind, commands, types, names in KINDS if re.search(commands, command.name)
                and re.fullmatch(types, parameter.type) and re.fullmatch(names, parameter.name))


def caller_body(command: Command) -> str:
    def member(parameter: Parameter) -> str:
        if re.search(r'\*|sync|PROC|Image', parameter.type):
            return 'pointer'
        return 'real' if re.fullmatch(REAL, parameter.type) else 'integer'
    types = ', '.join(parameter.type.replace('GLclampx', 'GLfixed') for parameter in command.parameters)
    arguments = ', '.join(f'a[{index}].{member(parameter)}' for index, parameter in enumerate(command.parameters))
    call = f'(({command.result} (*)({types or "void"}))function)({arguments})'
    return f'return {call};' if command.result in ('void *', 'GLsync') else f'{call}; return NULL;'


def flatten(groups: dict[str, list[int]]) -> tuple[str, dict[str, str]]:
    """All the groups' members, and the start and the length of each group among them."""
    members: list[int] = []
    spans = {}
    for group, indices in groups.items():
        spans[group] = f'{len(members)}, {len(indices)}'
        members += indices
    return ', '.join(map(str, members)), spans


def main() -> None:
    registry, sources = Registry(sys.argv[1]), sys.argv[3:]
    root, offered = registry.root, offered_extensions(sources)
    features = [*root.findall('feature'),
                *(extension for extension in root.iter('extension') if extension.attrib['name'][3:] in offered)]
    wanted = {item.get('name') for feature in features for item in feature.findall('require/enum')}
    enums = [enum for enum in root.findall('enums/enum')
             if enum.get('name') in wanted and enum.get('type') != 'ull' and enum.get('api', 'gl') == 'gl']
    enums.sort(key=lambda enum: enum.attrib['name'])
    groups, families = defaultdict(list), defaultdict(list)
    for index, enum in enumerate(enums):
        for group in filter(None, enum.get('group', '').split(',')):
            groups[group].append(index)
    group_members, group_spans = flatten(groups)
    elements = {element.findtext('proto/name', '')[2:]: element for element in root.findall('commands/command')}

    callers: dict[str, str] = {}
    rows = []
    for index, command in enumerate(registry.commands[name] for name in sorted(scan(sources))):
        families[re.sub(r'(Matrix)?[ILNP]?\d(x\d)?N?[a-z]+(64v?)?[A-Z]*$', '', command.name)].append(index)
        parameters = (f'{{KIND_{kind_of(command, parameter)}, {group_spans.get(element.get("group", ""), "0, 0")}}}'
                      for parameter, element in zip(command.parameters, elements[command.name].findall('param')))
        caller = callers.setdefault(caller_body(command), f'call_{len(callers)}')
        listed = ', '.join(parameters) or '{0}'
        rows.append(f'{{"gl{command.name}", {caller}, {len(command.parameters)}, {{{listed}}}}},')
    family_members, family_spans = flatten(families)

    write(sys.argv[2], [
        '#include "fuzz/calls.h"',
        *(f'static void *{caller}(void (*function)(void), const struct argument *a) {{ (void)a; {body} }}'
          for body, caller in callers.items()),
        'const struct command commands[] = {', *rows, '};',
        'const struct family families[] = {', *(f'{{{span}}},' for span in family_spans.values()), '};',
        'const struct named_enum enums[] = {',
        *(f'{{"{enum.get("name")}", {enum.get("value")}}},' for enum in enums), '};',
        f'const uint16_t family_members[] = {{{family_members}}}, group_members[] = {{{group_members}}};',
        f'const size_t command_count = {len(rows)}, family_count = {len(families)}, enum_count = {len(enums)};'])


if __name__ == '__main__':
    main()
