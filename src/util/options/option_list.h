/* Every option, as rows for a macro that the reader supplies. The parser, `kiln-run --help` and the manual page all
 * come from here.
 *
 *   OPTION(name in drirc files, environment variable, form of the value, description) */
#pragma once

#define OPTION_LIST(OPTION)                                                                                            \
    OPTION(isa, "KILN_ISA", "avx512|avx2|neon|portable",                                                               \
           "The instruction set of generated code. Default: the best that the CPU has.")                               \
    OPTION(threads, "KILN_THREADS", "1..256",                                                                          \
           "Threads that render, the calling one among them. Default: the CPUs that the affinity mask and the cgroup " \
           "quota allow. LP_NUM_THREADS is read too, where 0 means 1.")                                                \
    OPTION(                                                                                                            \
        debug, "KILN_DEBUG", "errors,strict,barriers,nans,sync,ir,perf,tasks",                                         \
        "errors explains each GL error. strict also reports what works here but breaks on a GPU. barriers reports a "  \
        "missing "                                                                                                     \
        "glMemoryBarrier or barrier(), and nans a NaN that is drawn. sync makes every "                                \
        "flush wait for its work. ir prints the "                                                                      \
        "code of each routine. perf writes the symbol map that Linux perf reads. tasks does shared work on "           \
        "the calling thread, and prints how long it took. docs/compiler.md has the words for work on the compiler.")   \
    OPTION(ignore, "KILN_IGNORE", "KIND,...", "Kinds of report to leave out, by the names that end their lines.")      \
    OPTION(mediump, "KILN_MEDIUMP", "16|32",                                                                           \
           "The bits of mediump and lowp values in GLSL ES. Phones have 16. Default: 32.")                             \
    OPTION(shader_timeout, "KILN_SHADER_TIMEOUT", "SECONDS",                                                           \
           "How long a shader may run before its context is lost; 0 for ever. Default: 120.")                          \
    OPTION(gl_version_override, "MESA_GL_VERSION_OVERRIDE", "MAJOR.MINOR[FC|COMPAT]", "The OpenGL version to report.") \
    OPTION(gles_version_override, "MESA_GLES_VERSION_OVERRIDE", "MAJOR.MINOR", "The OpenGL ES version to report.")     \
    OPTION(glsl_version_override, "MESA_GLSL_VERSION_OVERRIDE", "110..460", "The GLSL version to report.")             \
    OPTION(extension_override, "MESA_EXTENSION_OVERRIDE", "[+|-]NAME ...",                                             \
           "GL extensions to add to the list, or to take from it.")                                                    \
    OPTION(extension_max_year, "MESA_EXTENSION_MAX_YEAR", "YEAR",                                                      \
           "Shortens the GL_EXTENSIONS string to the extensions of that year and before, oldest first.")               \
    OPTION(vblank_mode, "vblank_mode", "0|1|2|3",                                                                      \
           "Whether a swap waits for the display: 0 never, 1 if the program asks, 2 unless it declines, 3 always. "    \
           "Default: 1.")                                                                                              \
    OPTION(egl_platform, "EGL_PLATFORM", "x11|xcb|wayland|surfaceless|device",                                         \
           "The platform of EGL_DEFAULT_DISPLAY. Default: the first of x11, wayland and surfaceless that works.")      \
    OPTION(capture, "KILN_CAPTURE", "DIRECTORY", "Where to save presented frames as PNG files.")                       \
    OPTION(capture_frames, "KILN_CAPTURE_FRAMES", "LIST",                                                              \
           "The frames to save, counted from 1, such as 1,10-12,100-. Default: all.")                                  \
    OPTION(error_file, "KILN_ERROR_FILE", "FILE", "A file to which a process adds its name at its first GL error.")
