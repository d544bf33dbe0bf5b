#include "references.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "../run.h"
#include "util/revision.h"
#include "winsys/journal.h"

void references_open(struct references *references, const char *subject)
{
    const char *folder = references->folder;
    picture_start();
    if (references->updates)
        run_make_writable_folder(folder);
    int held = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (held < 0)
        run_fail("cannot read the references in %s: %s%s", folder, strerror(errno),
                 errno == ENOENT ? "; --update records them" : "");
    /* These places lie beyond those of processes that capture. */
    unsigned first = 1u << 30, place = 1;
    while (!subject && !folder_hold_place(held, first + place))
        place++;
    references->report.references = folder;
    references->report.folder = subject     ? run_format("%s/failed-%s", folder, subject)
                                : place > 1 ? run_format("%s/failed-%u", folder, place)
                                            : run_format("%s/failed", folder);
    report_clear(&references->report);
}

static const char *path_of(const struct references *references, const char *name)
{
    return run_format("%s/%s", references->folder, name);
}

static struct picture read_shot(const char *path)
{
    struct picture picture;
    const char *problem = picture_read(&picture, path);
    if (problem)
        run_fail("cannot read %s: %s", path, problem);
    picture.revision = PIXEL_REVISION;
    return picture;
}

static bool agree(const struct picture *expected, const struct picture *actual, const struct tolerance *tolerance)
{
    return expected->rgb && actual->rgb && expected->width == actual->width && expected->height == actual->height &&
           difference_measure(expected, actual, tolerance).is_tolerated;
}

bool references_match(const struct references *references, const char *name, const char *path)
{
    struct picture expected, actual = read_shot(path);
    bool matches =
        !picture_read(&expected, path_of(references, name)) && agree(&expected, &actual, &references->report.tolerance);
    picture_free(&expected);
    picture_free(&actual);
    return matches;
}

static const char *explain(const struct picture *expected, const struct shot *shot)
{
    if (!expected->rgb || !shot->path)
        return NULL;
    if (expected->revision && expected->revision != PIXEL_REVISION)
        return run_format(
            "The reference is of pixel revision %u, and this Kiln draws revision %d, so the change may be "
            "Kiln's. If the picture looks right, record it again with --update.",
            expected->revision, PIXEL_REVISION);
    if (!expected->revision && !shot->hint)
        return "The reference records no pixel revision, so another release or driver may have drawn it.";
    return shot->hint;
}

/* False if the reference cannot be used. */
static bool check(struct references *references, const struct shot *shot)
{
    const char *path = path_of(references, shot->name), *problem = NULL;
    struct picture expected = {0}, actual = shot->path ? read_shot(shot->path) : (struct picture){0};
    if (access(path, F_OK) == 0 || errno != ENOENT)
        problem = picture_read(&expected, path);
    if (expected.format > REFERENCE_FORMAT)
        problem =
            run_format("it is of format %u, and this Kiln reads only up to %d", expected.format, REFERENCE_FORMAT);
    if (problem)
        run_say("cannot use the reference %s: %s", path, problem);
    else if (!agree(&expected, &actual, &references->report.tolerance))
        report_add(&references->report, shot->name, expected.rgb ? &expected : NULL, actual.rgb ? &actual : NULL,
                   explain(&expected, shot));
    picture_free(&expected);
    picture_free(&actual);
    return !problem;
}

/* A file that has the same pixels, and no other revision, is left as it is: an optimiser may have been at it. Returns
 * whether anything changed. */
static bool record(const struct references *references, const struct shot *shot)
{
    const char *path = path_of(references, shot->name);
    if (!shot->path) {
        if (unlink(path) != 0 && errno != ENOENT)
            run_fail("cannot remove %s: %s", path, strerror(errno));
        run_say("removed %s, as the program did not show that frame", path);
        return false;
    }
    struct picture old, actual = read_shot(shot->path);
    bool is_current = !picture_read(&old, path) && old.format <= REFERENCE_FORMAT &&
                      (!old.revision || old.revision == PIXEL_REVISION) && agree(&old, &actual, &(struct tolerance){0});
    const char *problem = is_current ? NULL : picture_write(&actual, path);
    if (problem)
        run_fail("cannot write %s: %s", path, problem);
    picture_free(&old);
    picture_free(&actual);
    return !is_current;
}

int references_apply(struct references *references, const struct shot *shots, unsigned count)
{
    signal(SIGXFSZ, SIG_IGN);
    unsigned changed = 0, taken = 0;
    bool are_usable = true;
    for (const struct shot *shot = shots; shot < shots + count; shot++) {
        taken += shot->path != NULL;
        if (references->updates)
            changed += record(references, shot);
        else
            are_usable &= check(references, shot);
    }
    if (references->updates)
        run_say("recorded %u in %s; %u changed", taken, references->folder, changed);
    report_finish(&references->report, count);
    return !are_usable ? EXIT_LAUNCHER_FAILED : references->report.failures > 0;
}
