/* The user's settings, read once per process: defaults, then drirc files, then the environment. */
#pragma once

#include "util/macros.h"

enum isa { ISA_PORTABLE, ISA_AVX2, ISA_AVX512, ISA_NEON, ISA_COUNT };

enum debug_flag {
    DEBUG_ERRORS = BIT(0),
    DEBUG_IR = BIT(1),
    DEBUG_PERF = BIT(2),
    DEBUG_STRICT = BIT(3),
    DEBUG_TASKS = BIT(4),
    DEBUG_SYNC = BIT(5),
    /* For work on the compiler. */
    DEBUG_CODE = BIT(6),
    DEBUG_VALIDATE = BIT(7),
    DEBUG_NO_SIMPLIFY = BIT(8),
    DEBUG_NO_HOIST = BIT(9),
    DEBUG_NO_FLATTEN = BIT(10),
    DEBUG_NO_UNROLL = BIT(11),
    DEBUG_NO_FUSE = BIT(12),
    DEBUG_NO_SCHEDULE = BIT(13),
    DEBUG_NO_SEGMENTS = BIT(14),
    DEBUG_GATHERS = BIT(15),
    DEBUG_NO_GATHERS = BIT(16),
    DEBUG_GENERAL = BIT(17),
    DEBUG_NO_INLINE = BIT(18),
    DEBUG_EAGER = BIT(19),
    DEBUG_NO_SHEETS = BIT(20),
    /* Checks, like DEBUG_STRICT. */
    DEBUG_BARRIERS = BIT(21),
    DEBUG_NANS = BIT(22),
};

#define DEBUG_CHECKS (DEBUG_STRICT | DEBUG_BARRIERS | DEBUG_NANS)

enum vblank_mode { VBLANK_NEVER, VBLANK_DEFAULT_OFF, VBLANK_DEFAULT_ON, VBLANK_ALWAYS };

/* An override that is not set is 0 or NULL. */
struct options {
    enum isa isa;             /* one that the CPU has */
    unsigned threads;         /* at least 1, the calling thread among them */
    unsigned debug;           /* enum debug_flag */
    uint32_t ignored_reports; /* a bit for each enum report_kind */
    bool narrow_mediump;

    unsigned gl_version;            /* major * 10 + minor */
    bool gl_forward_compatible;     /* the version ended in FC */
    bool gl_compatibility;          /* the version ended in COMPAT */
    unsigned gles_version;          /* major * 10 + minor */
    unsigned glsl_version;          /* as in #version */
    const char *extension_override; /* names apart by spaces, each with an optional + or - before it */
    unsigned extension_max_year;

    unsigned shader_timeout; /* seconds; 0 for none */
    enum vblank_mode vblank_mode;
    const char *egl_platform;
    const char *capture_directory, *capture_frames;
    const char *error_file;
};

const struct options *options_get(void);

/* Called for each GL error and strict-mode report, so that `kiln-run --fail-on-error` learns of it. */
void options_note_error(void);
