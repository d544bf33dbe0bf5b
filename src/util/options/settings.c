/* Each option has one parser, which changes its struct options only if the whole value is good. */
#include "util/options/settings.h"

#include <stdlib.h>
#include <string.h>

#include "util/log.h"
#include "util/memory.h"
#include "util/options/drirc.h"
#include "util/options/frame_list.h"
#include "util/options/machine.h"
#include "util/options/report_list.h"
#include "util/pool.h"

#define DEFAULT_SHADER_TIMEOUT 120

#define OPTION_ROW(name, ...) {#name, __VA_ARGS__},
const struct option_info option_table[OPTION_COUNT] = {OPTION_LIST(OPTION_ROW)};

typedef char word[REPORT_NAME_SIZE];

static const word isa_names[] = {
    [ISA_PORTABLE] = "portable", [ISA_AVX2] = "avx2", [ISA_AVX512] = "avx512", [ISA_NEON] = "neon"};

const char *settings_isa_name(enum isa isa)
{
    return isa_names[isa];
}

static int find_word(const word *words, int count, const char *text, size_t length)
{
    for (int i = 0; i < count; i++) {
        if (strlen(words[i]) == length && !strncmp(words[i], text, length))
            return i;
    }
    return -1;
}

static bool parse_number(const char *text, unsigned least, unsigned most, unsigned *number)
{
    size_t digits = strspn(text, "0123456789");
    if (!digits || digits > 9 || text[digits])
        return false;
    unsigned long value = strtoul(text, NULL, 10);
    if (value < least || value > most)
        return false;
    *number = (unsigned)value;
    return true;
}

/* MAJOR.MINOR, one digit each, among the space-separated `known` ones. Returns 0 for anything else. */
static unsigned parse_version(const char *text, const char *known)
{
    if (strnlen(text, 3) < 3 || text[1] != '.' || !memmem(known, strlen(known), text, 3))
        return 0;
    return (unsigned)(text[0] - '0') * 10 + (unsigned)(text[2] - '0');
}

static bool parse_isa(const char *text, struct options *options)
{
    int isa = find_word(isa_names, ARRAY_LENGTH(isa_names), text, strlen(text));
    if (isa >= 0)
        options->isa = isa;
    return isa >= 0;
}

static bool parse_threads(const char *text, struct options *options)
{
    return parse_number(text, 1, POOL_MAX_THREADS, &options->threads);
}

/* Gives a bit for each word of a list. */
static bool parse_words(const char *text, const word *words, int count, unsigned *bits)
{
    unsigned found = 0;
    while (*(text += strspn(text, ", "))) {
        size_t length = strcspn(text, ", ");
        int bit = find_word(words, count, text, length);
        if (bit < 0)
            return false;
        found |= BIT(bit);
        text += length;
    }
    *bits = found;
    return true;
}

static bool parse_debug(const char *text, struct options *options)
{
    static const word names_by_bit[] = {
        "errors",      "ir",       "perf",       "strict",    "tasks",     "sync",        "code",        "validate",
        "no-simplify", "no-hoist", "no-flatten", "no-unroll", "no-fuse",   "no-schedule", "no-segments", "gathers",
        "no-gathers",  "general",  "no-inline",  "eager",     "no-sheets", "barriers",    "nans"};
    unsigned flags;
    if (!parse_words(text, names_by_bit, ARRAY_LENGTH(names_by_bit), &flags))
        return false;
    options->debug = flags & DEBUG_STRICT ? flags | DEBUG_ERRORS : flags;
    return true;
}

static bool parse_ignore(const char *text, struct options *options)
{
    static const word names[] = {REPORT_LIST(REPORT_NAME)};
    return parse_words(text, names, ARRAY_LENGTH(names), &options->ignored_reports);
}

static bool parse_mediump(const char *text, struct options *options)
{
    if (strcmp(text, "16") != 0 && strcmp(text, "32") != 0)
        return false;
    options->narrow_mediump = !strcmp(text, "16");
    return true;
}

static bool parse_shader_timeout(const char *text, struct options *options)
{
    return parse_number(text, 0, UINT32_MAX, &options->shader_timeout);
}

static bool parse_gl_version_override(const char *text, struct options *options)
{
    unsigned version =
        parse_version(text, "1.0 1.1 1.2 1.3 1.4 1.5 2.0 2.1 3.0 3.1 3.2 3.3 4.0 4.1 4.2 4.3 4.4 4.5 4.6");
    if (!version)
        return false;
    bool forward_compatible = version >= 30 && !strcmp(text + 3, "FC"), compatibility = !strcmp(text + 3, "COMPAT");
    if (text[3] && !forward_compatible && !compatibility)
        return false;
    options->gl_version = version;
    options->gl_forward_compatible = forward_compatible;
    options->gl_compatibility = compatibility;
    return true;
}

static bool parse_gles_version_override(const char *text, struct options *options)
{
    unsigned version = parse_version(text, "2.0 3.0 3.1 3.2");
    if (!version || text[3])
        return false;
    options->gles_version = version;
    return true;
}

static bool parse_glsl_version_override(const char *text, struct options *options)
{
    static const word known[] = {"110", "120", "130", "140", "150", "330", "400",
                                 "410", "420", "430", "440", "450", "460"};
    return find_word(known, ARRAY_LENGTH(known), text, strlen(text)) >= 0 &&
           parse_number(text, 0, UINT32_MAX, &options->glsl_version);
}

static bool parse_extension_override(const char *text, struct options *options)
{
    options->extension_override = text;
    return true;
}

static bool parse_extension_max_year(const char *text, struct options *options)
{
    return parse_number(text, 1, UINT32_MAX, &options->extension_max_year);
}

static bool parse_vblank_mode(const char *text, struct options *options)
{
    unsigned mode;
    if (!parse_number(text, VBLANK_NEVER, VBLANK_ALWAYS, &mode))
        return false;
    options->vblank_mode = mode;
    return true;
}

static bool parse_egl_platform(const char *text, struct options *options)
{
    static const word known[] = {"x11", "xcb", "wayland", "surfaceless", "device"};
    if (find_word(known, ARRAY_LENGTH(known), text, strlen(text)) < 0)
        return false;
    options->egl_platform = text;
    return true;
}

static bool parse_capture(const char *text, struct options *options)
{
    options->capture_directory = text;
    return true;
}

static bool parse_capture_frames(const char *text, struct options *options)
{
    if (!frame_list_is_valid(text))
        return false;
    options->capture_frames = text;
    return true;
}

static bool parse_error_file(const char *text, struct options *options)
{
    options->error_file = text;
    return true;
}

static bool parse(enum option option, const char *text, struct options *options)
{
#define OPTION_CASE(name, ...) \
    case OPTION_##name: return parse_##name(text, options);
    switch (option) {
        OPTION_LIST(OPTION_CASE)
    default: return false;
    }
}

void settings_set(struct settings *settings, enum option option, const char *value, const char *origin)
{
    struct options trial = {.isa = ISA_PORTABLE};
    if (!parse(option, value, &trial)) {
        log_line("ignoring %s=%.80s: expected %s", origin, value, option_table[option].form);
        return;
    }
    if (!machine_has_isa(trial.isa)) {
        log_line("ignoring %s=%s: the best that this CPU has is %s", origin, value, isa_names[machine_best_isa()]);
        return;
    }
    struct setting *setting = &settings->of[option];
    memory_free(setting->value);
    memory_free(setting->origin);
    *setting = (struct setting){memory_copy_string(value), memory_copy_string(origin)};
}

/* An empty variable is as one not set. A set-user-ID program takes no file name from its caller. */
static const char *read_variable(const char *name)
{
    const char *value = secure_getenv(name);
    return value && *value ? value : NULL;
}

void settings_read(struct settings *settings, const char *program)
{
    drirc_read_all(settings, program);

    const char *workers = read_variable("LP_NUM_THREADS");
    if (workers && !read_variable(option_table[OPTION_threads].variable))
        settings_set(settings, OPTION_threads, strcmp(workers, "0") != 0 ? workers : "1", "LP_NUM_THREADS");

    for (enum option option = 0; option < OPTION_COUNT; option++) {
        const char *value = read_variable(option_table[option].variable);
        if (value)
            settings_set(settings, option, value, option_table[option].variable);
    }
}

void settings_apply(const struct settings *settings, struct options *options)
{
    *options = (struct options){
        .isa = machine_best_isa(),
        .shader_timeout = DEFAULT_SHADER_TIMEOUT,
        .vblank_mode = VBLANK_DEFAULT_OFF,
    };
    for (enum option option = 0; option < OPTION_COUNT; option++) {
        if (settings->of[option].value)
            parse(option, settings->of[option].value, options);
    }
    if (!options->threads) {
        unsigned cpus = machine_cpu_count();
        options->threads = MIN(cpus, POOL_MAX_THREADS);
    }
}

void settings_free(struct settings *settings)
{
    for (enum option option = 0; option < OPTION_COUNT; option++) {
        memory_free(settings->of[option].value);
        memory_free(settings->of[option].origin);
    }
    *settings = (struct settings){0};
}
