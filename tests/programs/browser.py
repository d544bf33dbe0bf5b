"""Runs a WebGL scene in Chromium. usage: browser.py LIBRARY SCENE, both JavaScript files."""

import base64
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from picture import FRAMES, HEIGHT, WIDTH, report

library, scene = (Path(argument).resolve().as_uri() for argument in sys.argv[1:3])
PAGE = f'''<!DOCTYPE html><canvas width="{WIDTH}" height="{HEIGHT}"></canvas><pre></pre>
<script>
const canvas = document.querySelector('canvas'), frameCount = {FRAMES};
function finish() {{
    const gl = canvas.getContext('webgl2'), pixels = new Uint8Array(4 * {WIDTH * HEIGHT});
    gl.bindFramebuffer(gl.FRAMEBUFFER, null);
    gl.readPixels(0, 0, {WIDTH}, {HEIGHT}, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
    const renderer = gl.getParameter(gl.getExtension('WEBGL_debug_renderer_info').UNMASKED_RENDERER_WEBGL);
    document.querySelector('pre').append(renderer, '|', btoa(Array.from(pixels, c => String.fromCharCode(c)).join('')));
}}
</script><script src="{library}"></script><script src="{scene}"></script>'''

with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
    page = Path(folder, 'page.html')
    page.write_text(PAGE, encoding='utf-8')
    offline = ['--disable-background-networking', '--disable-component-update', '--disable-sync', '--disable-quic',
               '--host-resolver-rules=MAP * ~NOTFOUND', '--no-first-run']
    # A recorder has to see the calls in the process that it started, and be let write.
    traced = ['--no-sandbox', '--in-process-gpu'] if os.environ.get('TRACED') else []
    shown = subprocess.check_output(
        ['chromium', '--headless', '--use-angle=gl-egl', '--ignore-gpu-blocklist', '--disable-gpu-compositing',
         '--disable-gpu-watchdog', *offline, *traced, *(['--no-sandbox'] if os.geteuid() == 0 else []),
         f'--user-data-dir={folder}/profile', '--enable-logging=stderr', '--virtual-time-budget=60000', '--dump-dom',
         page.as_uri()], text=True)
result = re.search(r'<pre>(.*)\|(.*)</pre>', shown)
if not result:
    sys.exit('the page drew nothing')
report(result[1], base64.b64decode(result[2]), channels=4, bottom_first=True)
