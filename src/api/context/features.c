/* Each module lists its extensions in a file of its own. The user's overrides apply on top. */
#include "api/context/features.h"

#include <string.h>

#include "api/context/extension_years.h"
#include "api/context/gate.h"
#include "api/context/versions.h"
#include "state/session.h"
#include "util/memory.h"
#include "util/options/options.h"

static const struct {
    uint16_t extension, apis;
} offers[] = {
#define EXTENSION(name, apis) {EXTENSION_##name, apis},
#include "api/extensions.def"
#include "api/legacy/extensions.def"
#include "api/shader/extensions.def"
#include "api/texture/extensions.def"
#include "glsl/extensions.def"
#undef EXTENSION
};

/* A word of MESA_EXTENSION_OVERRIDE. */
struct override {
    const char *name;
    size_t length;
    bool enable;
};

static const char *extension_name(size_t extension)
{
    return api_extension_text + api_extension_offsets[extension];
}

/* EXTENSION_COUNT for an unknown name. */
static size_t find_extension(const char *name, size_t length)
{
    size_t low = 0, high = EXTENSION_COUNT;
    while (low < high) {
        size_t middle = (low + high) / 2;
        int order = strncmp(name, extension_name(middle), length);
        if (order == 0 && !extension_name(middle)[length])
            return middle;
        if (order <= 0)
            high = middle;
        else
            low = middle + 1;
    }
    return EXTENSION_COUNT;
}

/* Steps from a zeroed struct through the words. */
static bool next_override(struct override *word)
{
    const char *text = word->name ? word->name + word->length : options_get()->extension_override;
    if (!text || !*(text += strspn(text, " ")))
        return false;
    word->enable = *text != '-';
    word->name = text + (*text == '-' || *text == '+');
    word->length = strcspn(word->name, " ");
    return true;
}

static bool is_unknown_addition(struct override word)
{
    return word.enable && word.length && find_extension(word.name, word.length) == EXTENSION_COUNT;
}

/* The user's extension override does not count: it is there to steer programs, and not to change what works. */
static unsigned working_version(enum context_api api)
{
    bool extensions[EXTENSION_COUNT] = {0};
    for (size_t i = 0; i < ARRAY_LENGTH(offers); i++)
        extensions[offers[i].extension] = true;
    return versions_highest(api, extensions);
}

unsigned driver_max_version(enum context_api api)
{
    const struct options *options = options_get();
    if (api == API_ES1)
        return working_version(api);
    if (api == API_ES2)
        return options->gles_version >= 20 ? options->gles_version : working_version(api);
    unsigned version = options->gl_version ? options->gl_version : working_version(api);
    return api == API_CORE && version < 31 ? 0 : version;
}

uint32_t features_gate(enum context_api api, unsigned version)
{
    switch (api) {
    case API_COMPATIBILITY: return GATE_COMPATIBILITY;
    case API_CORE: return GATE_CORE;
    case API_ES1: return GATE_ES1;
    default: return version < 30 ? GATE_ES20 : version == 30 ? GATE_ES30 : version == 31 ? GATE_ES31 : GATE_ES32;
    }
}

/* An override of the desktop version leaves GLSL alone. */
static unsigned shading_language_version(const struct context *ctx)
{
    if (context_is(ctx, IN_ES))
        return context_is(ctx, IN_ES3) ? ctx->version * 10 : 100;
    return options_get()->glsl_version ? options_get()->glsl_version : working_version(API_CORE) * 10;
}

void features_init(struct context *ctx)
{
    for (size_t i = 0; i < ARRAY_LENGTH(offers); i++)
        ctx->extensions[offers[i].extension] |= context_is(ctx, offers[i].apis);
    for (struct override word = {0}; next_override(&word);) {
        size_t extension = find_extension(word.name, word.length);
        if (extension < EXTENSION_COUNT)
            ctx->extensions[extension] = word.enable;
    }
    ctx->glsl_version = shading_language_version(ctx);
}

/* The text is kept twice: first with spaces between the names, then with terminators. */
struct listing {
    char *text;
    const char **names;
    size_t size, used;
    unsigned count;
};

static void list_name(struct listing *listing, const char *name, size_t length)
{
    if (listing->text) {
        memcpy(listing->text + listing->used, name, length);
        listing->text[listing->used + length] = ' ';
        listing->names[listing->count] = memcpy(listing->text + listing->size + listing->used, name, length);
    }
    listing->used += length + 1;
    listing->count++;
}

/* With no text, this only measures. Names that the user adds are listed even if Kiln has never heard of them. */
static void list_names(const struct context *ctx, struct listing *listing)
{
    for (size_t i = 0; i < EXTENSION_COUNT; i++) {
        if (ctx->extensions[i])
            list_name(listing, extension_name(i), strlen(extension_name(i)));
    }
    for (struct override word = {0}; next_override(&word);) {
        if (is_unknown_addition(word))
            list_name(listing, word.name, word.length);
    }
}

bool features_list_extensions(struct context *ctx)
{
    struct session *session = ctx->session;
    if (session->extension_text)
        return true;
    struct listing measured = {0};
    list_names(ctx, &measured);
    struct listing listing = {.size = measured.used + 1};
    listing.text = memory_alloc(2 * listing.size);
    listing.names = memory_alloc_array(measured.count + 1, sizeof(*listing.names));
    if (!listing.text || !listing.names) {
        memory_free(listing.text);
        memory_free(listing.names);
        return false;
    }
    list_names(ctx, &listing);
    if (options_get()->extension_max_year)
        extension_years_limit(listing.text, listing.names, listing.count, options_get()->extension_max_year);
    session->extension_text = listing.text;
    session->extension_names = listing.names;
    session->extension_count = listing.count;
    return true;
}
