"""Kiln, an OpenGL driver that renders on the CPU.

    import kiln_gl
    kiln_gl.use()    # before anything that loads GL
"""

from ._files import KilnError
from ._select import TooLateError, use

__all__ = ['KilnError', 'TooLateError', 'use']
