#include "outcome.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>

#include "../run.h"
#include "util/options/frame_list.h"

#define CHROMIUM_FLAGS "--use-gl=angle --use-angle=gl --ignore-gpu-blocklist --enable-gpu"

#define PUSH(array, ...) (array_push_in(&arena, array, __VA_ARGS__) ? (void)0 : run_fail("out of memory"))

static struct arena arena;

static int compare_frames(const void *left, const void *right)
{
    const struct saved_frame *a = left, *b = right;
    if (a->place != b->place)
        return a->place < b->place ? -1 : 1;
    return (a->frame > b->frame) - (a->frame < b->frame);
}

static void sort(saved_frames *frames)
{
    if (frames->count)
        qsort(frames->items, frames->count, sizeof(*frames->items), compare_frames);
}

struct outcome outcome_read(const char *run_folder)
{
    struct outcome outcome = {0};
    FILE *journal = fopen(run_format("%s/" JOURNAL_FILE, run_folder), "rbe");
    for (struct journal_record record; journal && fread(&record, sizeof(record), 1, journal);) {
        if (record.event < JOURNAL_EVENT_COUNT)
            outcome.saw[record.event] = true;
        if (record.event == JOURNAL_FRAME)
            outcome.frames = MAX(outcome.frames, record.frame);
        if (record.event == JOURNAL_SLIPPED && !outcome.first_slip)
            outcome.first_slip = record.frame;
        if (record.event == JOURNAL_SAVED)
            PUSH(&outcome.saved, (struct saved_frame){record.frame, record.place});
    }
    if (journal)
        fclose(journal);
    sort(&outcome.saved);
    return outcome;
}

/* Too few frames */

static const char *why_no_context(const char *command)
{
    static const char *const browsers[] = {"chrom", "electron", "playwright", "puppeteer", "msedge"};
    for (size_t i = 0; i < ARRAY_LENGTH(browsers); i++) {
        if (strcasestr(command, browsers[i]))
            return "Chromium uses its own SwiftShader unless it is given " CHROMIUM_FLAGS;
    }
    if (!getenv("DISPLAY") && !getenv("WAYLAND_DISPLAY"))
        return "There is no display, so a program that opens a window needs --xvfb. Or it has a renderer of its own, "
               "as "
               "Chromium has SwiftShader";
    return "It may draw without OpenGL, have a renderer of its own as Chromium has SwiftShader, or be started by "
           "something that clears the environment";
}

const char *outcome_diagnose(const struct outcome *outcome, const char *command, uint64_t needed,
                             bool counts_read_backs)
{
    if (outcome->frames)
        return run_format("frame %" PRIu64 " is missing: the program ended after frame %" PRIu64, needed,
                          outcome->frames);
    if (!outcome->saw[JOURNAL_CONTEXT])
        return run_format("nothing rendered on Kiln: the program made no GL context there. %s",
                          why_no_context(command));
    if (counts_read_backs)
        return outcome->saw[JOURNAL_UNCOUNTED]
                   ? "no frame came: the program read no colours back. It swapped buffers, so leave out --read-backs"
                   : "no frame came: the program made a GL context on Kiln, but read no colours back";
    return outcome->saw[JOURNAL_UNCOUNTED] ? "no frame came: the program swapped no buffers. It read pixels back, and "
                                             "--read-backs counts those reads as frames"
                                           : "no frame came: the program made a GL context on Kiln, but swapped no "
                                             "buffers and read no colours back";
}

/* Frames and references */

static const char *name_of(uint64_t frame, unsigned place)
{
    char name[FRAME_NAME_SIZE];
    return run_format("%s", frame_name(name, frame, place));
}

static saved_frames list_references(const char *path, const char *list)
{
    saved_frames found = {0};
    DIR *folder = opendir(path);
    for (struct dirent *entry; folder && (entry = readdir(folder));) {
        if (strncmp(entry->d_name, "frame-", strlen("frame-")) != 0)
            continue;
        char *end;
        uint64_t frame = strtoull(entry->d_name + strlen("frame-"), &end, 10);
        unsigned place = *end == '-' ? (unsigned)strtoul(end + 1, NULL, 10) : 1;
        if (!strcmp(entry->d_name, name_of(frame, place)) && (!list || frame_list_contains(list, frame)))
            PUSH(&found, (struct saved_frame){frame, place});
    }
    if (folder)
        closedir(folder);
    sort(&found);
    return found;
}

struct process {
    const struct saved_frame *frames;
    unsigned count;
    unsigned place; /* among the references, or 0 */
};

struct pairing {
    const struct references *references;
    const char *capture;
    saved_frames known;
    ARRAY(struct process) processes;
};

static const char *saved_path(const struct pairing *pairing, const struct saved_frame *saved)
{
    return run_format("%s/%s", pairing->capture, name_of(saved->frame, saved->place));
}

static bool is_taken(const struct pairing *pairing, unsigned place)
{
    array_for_each (process, &pairing->processes) {
        if (process->place == place)
            return true;
    }
    return false;
}

static bool fits(const struct pairing *pairing, const struct process *process, unsigned place)
{
    unsigned count = 0;
    array_for_each (known, &pairing->known)
        count += known->place == place;
    bool all = count == process->count;
    for (const struct saved_frame *saved = process->frames; all && count--; saved++)
        all = references_match(pairing->references, name_of(saved->frame, place), saved_path(pairing, saved));
    return all;
}

/* Processes that run together come in any order. So each takes the references that it matches, if there are any, and
 * the others take what is left. */
static void pair(struct pairing *pairing, const saved_frames *frames)
{
    array_for_each (saved, frames) {
        if (saved == frames->items || saved->place != saved[-1].place)
            PUSH(&pairing->processes, (struct process){saved, 0, 0});
        pairing->processes.items[pairing->processes.count - 1].count++;
    }
    unsigned count = pairing->processes.count;
    for (int insists = count > 1; insists >= 0; insists--) {
        array_for_each (process, &pairing->processes) {
            for (unsigned place = 1; !process->place && place <= count; place++) {
                if (!is_taken(pairing, place) && (!insists || fits(pairing, process, place)))
                    process->place = place;
            }
        }
    }
}

static const char *hint_for(const struct outcome *outcome, uint64_t frame, bool has_clock)
{
    if (!has_clock)
        return "If the picture depends on the time, use --clock.";
    if (outcome->first_slip && outcome->first_slip <= frame)
        return run_format("The program waited for more than a step of the clock before frame %" PRIu64
                          ". If that wait varies, so does the time of later frames.",
                          outcome->first_slip);
    return NULL;
}

int outcome_apply(const struct outcome *outcome, struct references *references, const char *capture, const char *list,
                  bool has_clock)
{
    struct pairing pairing = {references, capture, list_references(references->folder, list), {0}};
    pair(&pairing, &outcome->saved);
    ARRAY(struct shot) shots = {0};
    saved_frames taken = {0};
    array_for_each (process, &pairing.processes) {
        for (const struct saved_frame *saved = process->frames; saved < process->frames + process->count; saved++) {
            PUSH(&taken, (struct saved_frame){saved->frame, process->place});
            PUSH(&shots, (struct shot){name_of(saved->frame, process->place), saved_path(&pairing, saved),
                                       hint_for(outcome, saved->frame, has_clock)});
        }
    }
    sort(&taken);
    array_for_each (known, &pairing.known) {
        if (!taken.count || !bsearch(known, taken.items, taken.count, sizeof(*known), compare_frames))
            PUSH(&shots, (struct shot){name_of(known->frame, known->place), NULL, NULL});
    }
    return references_apply(references, shots.items, shots.count);
}
