"""What the scenes share: a scene that has no window prints its renderer, and writes RGB bytes, top row first."""

import os
from pathlib import Path

# The benchmark records some of the scenes at other sizes, and drawn many times.
WIDTH, HEIGHT, FRAMES = map(int, os.environ.get('SCENE_SIZE', '320 240 1').split())


def report(renderer, pixels, channels=3, bottom_first=False):
    pixels, stride = bytes(pixels), WIDTH * channels
    rows = [bytearray(pixels[y * stride:(y + 1) * stride]) for y in range(HEIGHT)]
    for row in rows if channels == 4 else []:
        del row[3::4]
    Path(os.environ['PICTURE']).write_bytes(b''.join(reversed(rows) if bottom_first else rows))
    print('renderer:', renderer, flush=True)
