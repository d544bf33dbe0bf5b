/* Runs one sweep, and prints its hashes as JSON. */
#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "sweeps.h"

static const struct {
    const char *name;
    void (*run)(void);
} sweeps[] = {
    {"math", sweep_math}, {"textures", sweep_textures}, {"primitives", sweep_primitives}, {"paths", sweep_paths}};

static struct tally {
    uint64_t hash, random;
    bool varied, ignores_payloads;
} tally;

void sweep_add(const void *bytes, size_t size)
{
    tally.hash = tally.hash * 31 + canvas_hash_bytes(bytes, size);
    tally.varied |= size > 16 && memcmp(bytes, (const char *)bytes + 16, size - 16) != 0;
}

void sweep_ignore_payloads(void)
{
    tally.ignores_payloads = true;
}

void sweep_add_floats(float *values, int count)
{
    for (int i = 0; i < count && tally.ignores_payloads; i++)
        values[i] = isnan(values[i]) ? NAN : values[i];
    sweep_add(values, (size_t)count * sizeof(*values));
}

void sweep_add_pixels(GLenum format)
{
    float pixels[SIDE * SIDE * 4] = {0};
    glReadPixels(0, 0, SIDE, SIDE, format, GL_FLOAT, pixels);
    sweep_add_floats(pixels, COUNT(pixels));
}

void sweep_report(const char *group, const char *name)
{
    GLenum error = glGetError();
    if (error)
        canvas_fail("GL error 0x%x in %s-%s", error, group, name);
    if (!tally.varied)
        canvas_fail("the results of %s-%s are all alike", group, name);
    printf(",\n \"%s-%s\": \"%016" PRIx64 "\"", group, name, tally.hash);
    tally = (struct tally){0};
}

uint32_t sweep_random(void)
{
    tally.random = tally.random * 6364136223846793005 + 1442695040888963407;
    return (uint32_t)(tally.random >> 32);
}

float sweep_between(float low, float high)
{
    return low + (high - low) * (float)(sweep_random() >> 8) / (1 << 24);
}

const char *sweep_text(const char *format, ...)
{
    static char text[4096];
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(text, sizeof(text), format, arguments);
    va_end(arguments);
    if (length >= COUNT(text))
        canvas_fail("a shader is too long");
    return text;
}

int main(int argc, char **argv)
{
    for (int i = 0; argc == 2 && i < COUNT(sweeps); i++) {
        if (!strcmp(argv[1], sweeps[i].name)) {
            canvas_open(SIDE, SIDE);
            printf("{\"renderer\": \"%s\"", glGetString(GL_RENDERER));
            sweeps[i].run();
            puts("}");
            return 0;
        }
    }
    fputs("Usage: sweep NAME, which is one of:", stderr);
    for (int i = 0; i < COUNT(sweeps); i++)
        fprintf(stderr, " %s", sweeps[i].name);
    fputc('\n', stderr);
    return 1;
}
