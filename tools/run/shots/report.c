/* The page needs no script and no network, so that it opens as a CI artefact. */
#include "report.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "../run.h"
#include "report_style.h"
#include "util/revision.h"

/* A program that goes wrong in one frame often does in thousands. */
#define MOST_SHOWN 20
/* Marks a folder as a report's, which may be removed. It also keeps the folder out of Git. */
#define MARK_FILE ".gitignore"
#define MARK "# A report from kiln-run\n*\n"

static bool is_report(const char *folder)
{
    char text[sizeof(MARK)] = "";
    FILE *file = fopen(run_format("%s/" MARK_FILE, folder), "re");
    bool is_marked = file && fread(text, 1, sizeof(text) - 1, file) && !strcmp(text, MARK);
    if (file)
        fclose(file);
    return is_marked;
}

void report_clear(const struct report *report)
{
    if (is_report(report->folder))
        run_remove_folder(report->folder);
}

static const char *escape(const char *text)
{
    char *escaped = run_format("%*s", (int)strlen(text) * 5, ""), *end = escaped;
    for (*end = 0; *text; text++)
        end += sprintf(end, strchr("<>&\"'", *text) ? "&#%d;" : "%c", *text);
    return escaped;
}

static FILE *create_file(const struct report *report, const char *name)
{
    FILE *file = fopen(run_format("%s/%s", report->folder, name), "we");
    if (!file)
        run_fail("cannot write to %s: %s", report->folder, strerror(errno));
    return file;
}

static void open_page(struct report *report)
{
    if (mkdir(report->folder, 0777) != 0) {
        const char *wanted = report->folder, *reason = strerror(errno);
        report->folder = run_make_temporary_folder("kiln-failed");
        if (!report->folder)
            run_fail("cannot make %s: %s", wanted, reason);
        run_say("cannot make %s (%s), so the report goes to %s", wanted, reason, report->folder);
    }
    FILE *mark = create_file(report, MARK_FILE);
    fputs(MARK, mark);
    fclose(mark);
    report->page = create_file(report, "index.html");
    fprintf(report->page,
            "<!doctype html>\n<html lang=en>\n<meta charset=utf-8>\n"
            "<meta name=viewport content='width=device-width, initial-scale=1'>\n"
            "<title>Screenshot test failed: %s</title>\n<style>%s</style>\n"
            "<header><h1>Screenshot test failed</h1>\n<dl><dt>Command<dd><code>%s</code>"
            "<dt>References<dd><code>%s</code><dt>Tolerance<dd>%u of 255 in a channel; %g%s pixels beyond that"
            "<dt>Kiln<dd>" KILN_VERSION ", pixel revision %d</dl></header>\n<main>\n",
            escape(report->references), REPORT_STYLE, escape(report->command), escape(report->references),
            report->tolerance.levels, report->tolerance.pixels, report->tolerance.is_percentage ? "% of" : "",
            PIXEL_REVISION);
}

/* Returns the file's name, as an address. */
static const char *save(const struct report *report, const char *name, const char *role, const struct picture *picture)
{
    const char *file = run_format("%.*s.%s.png", (int)(strlen(name) - strlen(".png")), name, role), *address = "";
    const char *problem = picture_write(picture, run_format("%s/%s", report->folder, file));
    if (problem)
        run_fail("cannot write %s/%s: %s", report->folder, file, problem);
    for (; *file; file++) {
        bool is_plain = strchr("-._0123456789", *file) || (*file >= 'a' && *file <= 'z');
        address = run_format(is_plain ? "%s%c" : "%s%%%02x", address, (unsigned char)*file);
    }
    return address;
}

/* With a `spot`, the pixels round the largest difference are shown enlarged. */
static void show(const struct report *report, const char *title, const char *address, const struct picture *picture,
                 const struct difference *spot, bool is_map)
{
    FILE *page = report->page;
    fprintf(page, "<figure><figcaption>%s", title);
    if (!picture) {
        fputs("</figcaption><div class=none>none</div></figure>\n", page);
        return;
    }
    fprintf(page, " <small>%u×%u</small></figcaption><a href='%s'><img src='%s' alt='%s'></a>", picture->width,
            picture->height, address, address, title);
    if (spot) {
        const uint8_t *rgb = picture_pixel(picture, spot->x, spot->y);
        fprintf(page, "<div class=close style='--x:%u;--y:%u;--width:%u;background-image:url(%s)'></div><p>", spot->x,
                spot->y, picture->width, address);
        if (is_map)
            fprintf(page, "Pixel %u,%u from the top left is out by %u", spot->x, spot->y, spot->largest);
        else
            fprintf(page, "<i style='background:#%02x%02x%02x'></i><code>%u, %u, %u</code>", rgb[0], rgb[1], rgb[2],
                    rgb[0], rgb[1], rgb[2]);
    }
    fputs("</figure>\n", page);
}

static void show_pictures(const struct report *report, const char *name, const struct picture *expected,
                          const struct picture *actual, const struct difference *spot)
{
    const char *old = expected ? save(report, name, "expected", expected) : NULL;
    const char *new = actual ? save(report, name, "actual", actual) : NULL;
    fputs("<div class=row>\n", report->page);
    show(report, "Expected", old, expected, spot, false);
    show(report, "Actual", new, actual, spot, false);
    if (!expected || !actual) {
        fputs("</div>\n", report->page);
        return;
    }
    struct picture map = difference_draw(expected, actual, &report->tolerance);
    show(report, "Difference", save(report, name, "diff", &map), &map, spot, true);
    picture_free(&map);
    fprintf(report->page,
            "</div>\n<details><summary>Flip between the two at full size</summary><div class=flip>"
            "<input type=checkbox id=flip%u><label for=flip%u>Show the actual picture</label>"
            "<div><img src='%s' alt=Expected><img src='%s' alt=Actual></div></div></details>\n",
            report->failures, report->failures, old, new);
}

static const char *describe(const struct picture *expected, const struct picture *actual, const struct difference *spot)
{
    if (!expected)
        return "there is no such reference; --update records it";
    if (!actual)
        return "the frame is missing: the program did not show it";
    if (!spot)
        return run_format("the picture is %ux%u, but the reference is %ux%u", actual->width, actual->height,
                          expected->width, expected->height);
    return run_format("%" PRIu64 " %s (%.3g%%), by up to %u of 255, from %u,%u to %u,%u", spot->pixels,
                      spot->pixels == 1 ? "pixel differs" : "pixels differ",
                      100.0 * (double)spot->pixels / actual->width / actual->height, spot->largest, spot->left,
                      spot->top, spot->right, spot->bottom);
}

void report_add(struct report *report, const char *name, const struct picture *expected, const struct picture *actual,
                const char *hint)
{
    if (++report->failures > MOST_SHOWN)
        return;
    bool is_same_size = expected && actual && expected->width == actual->width && expected->height == actual->height;
    struct difference difference = {0}, *spot = is_same_size ? &difference : NULL;
    if (spot)
        difference = difference_measure(expected, actual, &report->tolerance);
    const char *summary = describe(expected, actual, spot);
    run_say("%s/%s: %s%s%s", report->references, name, summary, hint ? ". " : "", hint ? hint : "");

    if (!report->page)
        open_page(report);
    fprintf(report->page, "<section><h2>%s</h2>\n<p class=summary>%s.</p>\n", escape(name), summary);
    if (hint)
        fprintf(report->page, "<p class=hint>%s</p>\n", escape(hint));
    if (spot && !strncmp(name, "frame-", strlen("frame-"))) {
        const char *flags = run_format("--frames %llu --pixel %u,%u --inspect why",
                                       strtoull(name + strlen("frame-"), NULL, 10), spot->x, spot->y);
        fprintf(report->page,
                "<p class=hint>To see what drew the pixel that differs most, run it again with <code>%s</code></p>\n",
                flags);
        if (report->failures == 1)
            report->next_step = flags;
    }
    show_pictures(report, name, expected, actual, spot);
    fputs("</section>\n", report->page);
}

void report_finish(struct report *report, unsigned total)
{
    if (!report->page)
        return;
    const char *count = run_format("%u of %u %s failed%s", report->failures, total, total == 1 ? "picture" : "pictures",
                                   report->failures > MOST_SHOWN ? run_format(", and %d are shown", MOST_SHOWN) : "");
    fprintf(report->page,
            "</main>\n<footer>%s. If the change is meant, run the test again with <code>--update</code>.<br>"
            "In a difference, <i style='background:#ff28a0'></i>is small, <i style='background:#ffe721'></i>is large, "
            "and <i style='background:#326edc'></i>is within the tolerance.</footer>\n",
            count);
    if (fclose(report->page) != 0)
        run_fail("cannot write %s/index.html: %s", report->folder, strerror(errno));
    run_say("%s; see %s/index.html%s%s", count, report->folder, report->next_step ? ", or ask why with " : "",
            report->next_step ? report->next_step : "");
}
