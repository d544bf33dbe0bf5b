"""Reads Khronos's gl.xml, and finds the entry points that the sources define. Every generator starts here."""

import copy
import re
import xml.etree.ElementTree as ElementTree
from dataclasses import dataclass, field
from pathlib import Path
from typing import Iterable, Iterator

# The members of `enum api_set` that each API of the registry stands for.
DESKTOP = frozenset({'COMPATIBILITY', 'CORE'})
ES_LEVELS = {'2.0': 'ES20', '3.0': 'ES30', '3.1': 'ES31', '3.2': 'ES32'}

# Interactions between extensions that their specifications state, and the registry does not.
UNSTATED_NEEDS = {'VertexWeighthNV': {'EXT_vertex_weighting'}, 'VertexWeighthvNV': {'EXT_vertex_weighting'}}

# What may come between Begin and End (compatibility profile §10.7.5).
BEGIN_END_COMMANDS = re.compile(
    r'((Vertex|Color|SecondaryColor|Normal|TexCoord|MultiTexCoord)P?\d|VertexAttribs?[ILP]?\d|EvalCoord|EvalPoint'
    r'|Material[fix]|(FogCoord[fdh]|Index(ub|[sifd])|EdgeFlag)v?(EXT|NV)?$'
    r'|(ArrayElement|CallLists?|End|PrimitiveRestart)(EXT|NV)?$)')


@dataclass
class Parameter:
    name: str
    type: str  # as in C: "const GLfloat *"
    base: str  # "GLfloat"
    length: str  # the registry's len attribute: "4", "count*2", "COMPSIZE(pname)" or ""

    @property
    def is_pointer(self) -> bool:
        return '*' in self.type

    @property
    def declaration(self) -> str:
        return self.type + ('' if self.type.endswith('*') else ' ') + self.name


@dataclass
class Source:
    """An extension that brings a command."""
    extension: str  # without "GL_"
    api: str  # "gl", "gles1" or "gles2" if it brings it only there
    needs: set[str]  # if there are any, one of these other extensions must be present too


@dataclass
class Command:
    name: str  # without "gl"
    result: str
    parameters: list[Parameter]
    alias: str = ''  # the command that this is another name for
    apis: set[str] = field(default_factory=set)  # those whose versions have it
    sources: list[Source] = field(default_factory=list)

    @property
    def extensions(self) -> set[str]:
        return {source.extension for source in self.sources}

    @property
    def allowed_in_begin_end(self) -> bool:
        return BEGIN_END_COMMANDS.match(self.name) is not None

    @property
    def arguments(self) -> str:
        """As passed on to an api_ function."""
        return ', '.join(['ctx'] + [parameter.name for parameter in self.parameters])

    def signature(self, prefix: str = 'api_', result: str = '') -> str:
        declarations = ['struct context *ctx'] + [parameter.declaration for parameter in self.parameters]
        return f'{result or self.result} {prefix}{self.name}({", ".join(declarations)})'


def _type_of(element: ElementTree.Element) -> str:
    """The text of a <proto> or <param>, less its name. An array parameter becomes a pointer."""
    before, _, after = ''.join(element.itertext()).rpartition(element.findtext('name', ''))
    return before.strip() + (' *' if after else '')


def _interactions(group: ElementTree.Element) -> set[str]:
    """Only a comment says that a group of commands depends on another extension."""
    match = re.search(r'(?:^Extend(?:ed by)?|interactions with) (.*)', group.get('comment', ''))
    return set(re.findall(r'(?:GL_)?([A-Z]+_\w+)', match[1])) if match else set()


def _read_command(element: ElementTree.Element) -> Command:
    prototype, alias = element.findall('proto')[0], element.find('alias')
    parameters = [
        Parameter(item.findtext('name', ''), _type_of(item), item.findtext('ptype', 'void'), item.get('len', ''))
        for item in element.findall('param')
    ]
    return Command(prototype.findtext('name', '')[2:], _type_of(prototype), parameters,
                   '' if alias is None else alias.attrib['name'][2:])


def _add_named_multiview(root: ElementTree.Element) -> None:
    """OVR_multiview has this command in desktop GL, and older registries do not."""
    commands = {item.findtext('proto/name'): item for item in root.findall('commands/command')}
    name = 'glNamedFramebufferTextureMultiviewOVR'
    if name in commands:
        return
    named = copy.deepcopy(commands[name.replace('Named', '')])
    named.findall('proto/name')[0].text = name
    named[1] = commands['glNamedFramebufferTextureLayer'][1]
    root.findall('commands')[0].append(named)
    extension = root.findall('extensions/extension[@name="GL_OVR_multiview"]')[0]
    ElementTree.SubElement(ElementTree.SubElement(extension, 'require', api='gl'), 'command', name=name)


class Registry:
    def __init__(self, path: str) -> None:
        self.root = ElementTree.parse(path).getroot()
        _add_named_multiview(self.root)
        self.commands = {command.name: command for command in map(_read_command, self.root.findall('commands/command'))}
        for feature in self.root.findall('feature'):
            self._read_feature(feature)
        names = set()
        for extension in self.root.findall('extensions/extension'):
            name = extension.attrib['name'][3:]
            names.add(name)
            for group in extension.findall('require'):
                for command in self._named([group]):
                    needs = UNSTATED_NEEDS.get(command.name) or _interactions(group)
                    command.sources.append(Source(name, group.get('api', ''), needs))
        self.extensions = names

    def _named(self, groups: Iterable[ElementTree.Element]) -> Iterator[Command]:
        for group in groups:
            for item in group.findall('command'):
                yield self.commands[item.attrib['name'][2:]]

    def _read_feature(self, feature: ElementTree.Element) -> None:
        later_es = {name for number, name in ES_LEVELS.items() if number >= feature.attrib['number']}
        apis = {'gl': set(DESKTOP), 'gles1': {'ES1'}, 'gles2': later_es}.get(feature.attrib['api'], set())
        for group in feature.findall('require'):
            for command in self._named([group]):
                command.apis |= apis - ({'CORE'} if group.get('profile') == 'compatibility' else set())
        for command in self._named(feature.findall('remove')):
            command.apis.discard('CORE')

    def types(self) -> list[str]:
        return [''.join(item.itertext()) for item in self.root.findall('types/type')]

    def enums(self) -> dict[str, str]:
        return {
            item.attrib['name']: item.attrib['value'] + item.get('type', '')
            for item in self.root.findall('enums/enum') if item.get('api', 'gl') == 'gl'
        }

    def resolve(self, name: str, defined: set[str]) -> str:
        """The defined command that does the work of `name`: itself, or what it is an alias of. Empty if none does."""
        while name and name not in defined:
            name = self.commands[name].alias
        return name


def scan(paths: Iterable[str], prefix: str = 'api_') -> set[str]:
    """The commands for which the files define a function with that prefix."""
    pattern = re.compile(rf'^(?!static)\w[\w *]*\b{prefix}([A-Z]\w*)\([^;{{]*\{{', re.MULTILINE)
    return {name for path in paths for name in pattern.findall(Path(path).read_text(encoding='utf-8'))}


def offered_extensions(paths: Iterable[str]) -> dict[str, list[str]]:
    """The rows of the extensions.def files: each extension's API sets, without "IN_". The registry lacks a few."""
    result: dict[str, list[str]] = {}
    for path in paths:
        for name, sets in re.findall(r'^EXTENSION\((\w+),([^)]*)\)', Path(path).read_text(encoding='utf-8'), re.M):
            result.setdefault(name, []).extend(re.findall(r'IN_(\w+)', sets))
    return result


def write(path: str, lines: Iterable[str]) -> None:
    """Leaves an unchanged file alone, so that nothing is rebuilt."""
    text = '/* Generated from gl.xml. */\n' + '\n'.join(lines) + '\n'
    target = Path(path)
    if not target.exists() or target.read_text(encoding='utf-8') != text:
        target.write_text(text, encoding='utf-8')
