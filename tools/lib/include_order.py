"""The layers of src/: a folder includes only itself, and folders on the lines below its own."""

import re
from pathlib import Path

LAYERS = [
    'winsys',
    'inspect',
    'api',
    'legacy',
    'fbo query',
    'state',
    'pixel',
    'glsl spirv arbprog',
    'program',
    'render',
    'geometry compute transfer',
    'raster',
    'fragops shader',
    'texture',
    'format jit',
    'ir',
    'util',
]
DEPTHS = {folder: depth for depth, line in enumerate(LAYERS) for folder in line.split()}


def violations(source: Path) -> list[str]:
    found = []
    for path in sorted(path for path in source.rglob('*') if path.suffix in ('.c', '.h', '.def')):
        name = path.relative_to(source)
        folder = name.parts[0]
        if folder not in DEPTHS:
            found.append(f'{name}: {folder} is in no layer')
            continue
        for included in re.findall(r'^\s*#\s*include "([^"/]+)/', path.read_text(encoding='utf-8'), re.M):
            if included not in (folder, 'kiln') and DEPTHS.get(included, -1) <= DEPTHS[folder]:
                found.append(f'{name}: {folder} may not include {included}')
    return found
