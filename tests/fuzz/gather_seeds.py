"""Fills the corpora of the parsers' targets with the shaders that Kiln's tests and examples hold as string literals,
and lists each parser's words as a libFuzzer dictionary. Usage: gather_seeds.py CORPORA_FOLDER"""

import hashlib
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
LITERAL = r'"((?:[^"\\\n]|\\.)*)"'
# The letter that programs.c knows a stage by, glslang's name for it, and what gives it away.
STAGES = [('c', 'comp', r'local_size'), ('g', 'geom', r'EmitVertex|max_vertices'), ('t', 'tesc', r'\bvertices *='),
          ('e', 'tese', r'gl_TessCoord'), ('v', 'vert', r'gl_Position|gl_Vertex'), ('f', 'frag', r'')]
VOCABULARIES = {'glsl': ['glsl/builtin/*.c', 'glsl/preprocess/token.h', 'glsl/preprocess/lexer.c',
                         'glsl/parse/parse_qualifiers.c', 'glsl/types.c'],
                'assembly': ['arbprog/*.c']}


def strings(path: Path) -> list[str]:
    """With the file's own macros expanded, and adjacent literals joined."""
    source = re.sub(r'^#(include|pragma).*', '', path.read_text(encoding='utf-8'), flags=re.M)
    expanded = subprocess.run(['cpp', '-P'], input=source, capture_output=True, text=True).stdout
    runs = (''.join(re.findall(LITERAL, run[0])) for run in re.finditer(rf'(?:{LITERAL}\s*)+', expanded))
    return [run.replace('\\n', '\n').replace('\\"', '"') for run in runs]


def save(folder: Path, text: str) -> None:
    (folder / hashlib.sha1(text.encode()).hexdigest()).write_text(text, encoding='utf-8')


def gather_shaders(corpora: Path, texts: list[str]) -> None:
    """A fragment shader is linked with the vertex shader before it."""
    vertex = ''
    for text in texts:
        if '!!ARB' in text:
            save(corpora / 'assembly', text.replace('@', ''))
        elif re.search(r'void main|#version.*\n.', text):
            letter, stage = next((letter, stage) for letter, stage, sign in STAGES if re.search(sign, text))
            save(corpora / 'glsl', f'@{letter}{text}')
            if letter == 'v':
                vertex = text
            elif letter == 'f' and vertex:
                save(corpora / 'glsl', f'@v{vertex}@f{text}')
            module = corpora / 'spirv' / hashlib.sha1(text.encode()).hexdigest()
            if re.match(r'#version [34]\d0( core)?\n', text) and 'void main' in text and not module.exists():
                subprocess.run(['glslangValidator', '-G', '--aml', '--amb', '--stdin', '-S', stage, '-o', module],
                               input=text.encode(), capture_output=True)


def main() -> None:
    corpora = Path(sys.argv[1])
    for target in ('assembly', 'glsl', 'spirv'):
        (corpora / target).mkdir(parents=True, exist_ok=True)
    for path in sorted(path for folder in ('tests', 'examples') for path in (ROOT / folder).rglob('*.[ch]')):
        if re.search(rb'void main|!!ARB|#version', path.read_bytes()):
            gather_shaders(corpora, strings(path))
    for target, patterns in VOCABULARIES.items():
        texts = [text for pattern in patterns for path in (ROOT / 'src').glob(pattern) for text in strings(path)]
        words = sorted({text for text in texts if re.fullmatch(r'\w+', text)})
        (corpora / f'{target}.words').write_text(''.join(f'"{word}"\n' for word in words), encoding='utf-8')


if __name__ == '__main__':
    main()
