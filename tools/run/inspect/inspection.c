#include "inspection.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "../run.h"
#include "../shots/picture.h"
#include "inspect/json.h"
#include "inspection_page.h"
#include "util/revision.h"
#include "winsys/journal.h"

#define INSPECTION_FORMAT 1

static struct {
    const char *name, *path;
    const char *suffix; /* of its files' names, which keeps runs at the same time apart */
} folder;

static const char *skip_coordinate(const char *text)
{
    size_t digits = strspn(text, "0123456789");
    return digits && digits <= 5 ? text + digits : NULL;
}

const char *inspection_add_pixel(const char *pixels, const char *value)
{
    static unsigned count;
    const char *comma = skip_coordinate(value), *end = comma && *comma == ',' ? skip_coordinate(comma + 1) : NULL;
    if (!end || *end)
        run_fail("--pixel %s: expected X,Y from the top left of the picture, such as 150,20", value);
    if (++count > JOURNAL_MAX_PIXELS)
        run_fail("--pixel can be given %d times at most", JOURNAL_MAX_PIXELS);
    return pixels ? run_format("%s %s", pixels, value) : value;
}

void inspection_start(const char *name, const char *pixels)
{
    pixels ? setenv(JOURNAL_PIXELS_VARIABLE, pixels, 1) : unsetenv(JOURNAL_PIXELS_VARIABLE);
    name ? setenv(JOURNAL_INSPECT_VARIABLE, "1", 1) : unsetenv(JOURNAL_INSPECT_VARIABLE);
    if (!name)
        return;
    if (!*name)
        run_fail("--inspect needs the name of a folder");
    picture_start();
    folder.name = name;
    folder.path = run_make_writable_folder(name);
    /* These places lie beyond those of captures and of reports. */
    unsigned first = 3u << 29, place = 1;
    for (int held = open(folder.path, O_RDONLY | O_DIRECTORY | O_CLOEXEC); !folder_hold_place(held, first + place);)
        place++;
    folder.suffix = place > 1 ? run_format("-%u", place) : "";
}

struct frame_files {
    const char *folder;
    struct dirent **entries;
    int count;
};

static int is_inspection(const struct dirent *entry)
{
    return !strncmp(entry->d_name, JOURNAL_INSPECTION_PREFIX, strlen(JOURNAL_INSPECTION_PREFIX));
}

static void copy_file(const char *path, FILE *to)
{
    FILE *from = fopen(path, "re");
    if (!from)
        run_fail("cannot read %s: %s", path, strerror(errno));
    char buffer[1 << 16];
    for (size_t size; (size = fread(buffer, 1, sizeof(buffer), from));)
        fwrite(buffer, 1, size, to);
    fclose(from);
}

static void write_json(FILE *file, const struct frame_files *frames, const char *command)
{
    struct text head = {0};
    json_open(&head, NULL, '{');
    json_integer(&head, "format", INSPECTION_FORMAT);
    json_string(&head, "kiln", KILN_VERSION);
    json_integer(&head, "pixel_revision", PIXEL_REVISION);
    json_string(&head, "command", command);
    json_open(&head, "frames", '[');
    fputs(text_string(&head), file);
    text_free(&head);
    for (int i = 0; i < frames->count; i++) {
        fputs(i ? ",\n" : "\n", file);
        copy_file(run_format("%s/%s", frames->folder, frames->entries[i]->d_name), file);
    }
    fputs("\n]}\n", file);
}

/* The file is replaced whole, or not at all. */
static void write_file(const char *name, const char *start, const char *end, const struct frame_files *frames,
                       const char *command)
{
    const char *path = run_format("%s/%s", folder.path, name),
               *partial = run_format("%s/.%s.partial", folder.path, name);
    FILE *file = fopen(partial, "we");
    if (file) {
        fputs(start, file);
        write_json(file, frames, command);
        fputs(end, file);
    }
    if (!file || ferror(file) || fclose(file) != 0 || rename(partial, path) != 0) {
        const char *reason = strerror(errno);
        unlink(partial);
        run_fail("cannot write %s/%s: %s", folder.name, name, reason);
    }
}

void inspection_finish(const char *run_folder, const char *command)
{
    struct frame_files frames = {.folder = run_folder};
    if (!folder.path || (frames.count = scandir(run_folder, &frames.entries, is_inspection, alphasort)) < 0)
        return;
    if (frames.count) {
        write_file(run_format("inspection%s.json", folder.suffix), "", "", &frames, command);
        write_file(run_format("index%s.html", folder.suffix), PAGE_START, PAGE_END, &frames, command);
        run_say("inspected %d frame%s; see %s/index%s.html", frames.count, frames.count > 1 ? "s" : "", folder.name,
                folder.suffix);
    }
    for (int i = 0; i < frames.count; i++)
        free(frames.entries[i]);
    free(frames.entries);
}
