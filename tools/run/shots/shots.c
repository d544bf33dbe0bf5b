/* The driver saves frames and keeps a journal. They are judged here, once the program has ended, so that neither a
 * crash nor a process's own status can hide a mismatch. */
#include "shots.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "../inspect/inspection.h"
#include "outcome.h"
#include "util/options/frame_list.h"
#include "util/steady_clock.h"

static struct {
    const char *const *flags;
    const char *folder, *capture, *command;
    bool demands_frames; /* --capture alone does not */
    struct references references;
} run;

static void check_flags(const char *const flags[FLAG_COUNT])
{
    const char *list = flags[FLAG_FRAMES];
    if (list && !flags[FLAG_CAPTURE] && !flags[FLAG_EXPECT] && !flags[FLAG_STOP] && !flags[FLAG_PIXEL] &&
        !flags[FLAG_INSPECT])
        run_fail("--frames needs --capture, --expect, --stop, --pixel or --inspect");
    if (list && !frame_list_is_valid(list))
        run_fail("--frames %s: expected numbers and ranges from 1 up, such as 1,10-12,100-", list);
    if (flags[FLAG_STOP] && (!list || frame_list_contains(list, UINT64_MAX)))
        run_fail("--stop needs --frames with a last frame, such as --frames 1,60");
    if (!flags[FLAG_EXPECT] && (flags[FLAG_UPDATE] || flags[FLAG_TOLERANCE] || flags[FLAG_COMPARE]))
        run_fail("--%s needs --expect", flags[FLAG_UPDATE]      ? "update"
                                        : flags[FLAG_TOLERANCE] ? "tolerance"
                                                                : "compare");
    if (flags[FLAG_CAPTURE] && !*flags[FLAG_CAPTURE])
        run_fail("--capture needs the name of a folder");
    if (flags[FLAG_EXPECT] && !*flags[FLAG_EXPECT])
        run_fail("--expect needs the name of a folder");
    if (flags[FLAG_TOLERANCE] && !tolerance_parse(&run.references.report.tolerance, flags[FLAG_TOLERANCE]))
        run_fail("--tolerance %s: expected levels from 0 to 255, then any pixels that may be out by more, such as 2 or "
                 "2,100 or 0,0.5%%",
                 flags[FLAG_TOLERANCE]);
}

/* The largest number in a valid list. */
static uint64_t last_named_frame(const char *list)
{
    uint64_t last = 1;
    for (char *rest = (char *)list; rest && *rest; rest += strspn(rest, ",-")) {
        uint64_t number = strtoull(rest, &rest, 10);
        last = MAX(last, number);
    }
    return last;
}

/* Qt Quick's threaded loop would animate on one thread while another ends frames. Its glyphs' places in a texture, and
 * so their rounding, follow the order of a hash table. */
static void ask_for_clock(const char *text)
{
    char *end;
    double rate = strtod(text, &end);
    if (*end || text[strspn(text, "0123456789.")] || rate < 0.001 || rate > 1e6)
        run_fail("--clock %s: expected frames a second, from 0.001 to 1000000, such as 60", text);
    setenv(STEADY_CLOCK_VARIABLE, run_format("%.0f", rate * 1000), 1);
    setenv("vblank_mode", "0", 0);
    setenv("QSG_RENDER_LOOP", "basic", 0);
    setenv("QT_HASH_SEED", "0", 0);
}

static void open_references(const char *const flags[FLAG_COUNT], const char *subject)
{
    char *folder = run_format("%s", flags[FLAG_EXPECT]);
    for (size_t length = strlen(folder); length > 1 && folder[--length] == '/';)
        folder[length] = 0;
    run.references.folder = folder;
    run.references.updates = flags[FLAG_UPDATE];
    run.references.report.command = run.command;
    references_open(&run.references, subject);
}

static void remove_run_folder(void)
{
    if (run.folder)
        run_remove_folder(run.folder);
    run.folder = NULL;
}

static bool start_journal(void)
{
    run.folder = run_make_temporary_folder("kiln-run");
    if (!run.folder || mknod(run_format("%s/" JOURNAL_FILE, run.folder), S_IFREG | 0600, 0) != 0)
        return false;
    atexit(remove_run_folder);
    setenv(JOURNAL_FOLDER_VARIABLE, run.folder, 1);
    return true;
}

static void set_or_unset(const char *variable, const char *value)
{
    value ? setenv(variable, value, 1) : unsetenv(variable);
}

bool shots_start(const char *const flags[FLAG_COUNT], char **command)
{
    check_flags(flags);
    run.flags = flags;
    run.demands_frames = flags[FLAG_CLOCK] || flags[FLAG_STOP] || flags[FLAG_EXPECT] || flags[FLAG_READ_BACKS] ||
                         flags[FLAG_PIXEL] || flags[FLAG_INSPECT];
    if (!run.demands_frames && !flags[FLAG_CAPTURE])
        return false;
    for (char **word = command; *word; word++)
        run.command = run.command ? run_format("%s %s", run.command, *word) : *word;
    if (flags[FLAG_CLOCK])
        ask_for_clock(flags[FLAG_CLOCK]);
    if (flags[FLAG_CAPTURE])
        run.capture = run_make_writable_folder(flags[FLAG_CAPTURE]);
    if (flags[FLAG_EXPECT])
        open_references(flags, NULL);
    if (flags[FLAG_EXPECT] && run.capture && !strcmp(run.capture, run_real_path(flags[FLAG_EXPECT])))
        run_fail("--capture would overwrite the references of --expect; give it another folder");
    inspection_start(flags[FLAG_INSPECT], flags[FLAG_PIXEL]);
    bool has_journal = start_journal();
    if (!has_journal && run.demands_frames)
        run_fail("cannot make a temporary folder: %s; TMPDIR says where", strerror(errno));

    if (flags[FLAG_EXPECT] && !run.capture)
        run.capture = run.folder;
    if (run.capture)
        setenv("KILN_CAPTURE", run.capture, 1);
    if (flags[FLAG_FRAMES] || flags[FLAG_EXPECT])
        setenv("KILN_CAPTURE_FRAMES", flags[FLAG_FRAMES] ? flags[FLAG_FRAMES] : "1-", 1);
    set_or_unset(JOURNAL_READ_BACKS_VARIABLE, flags[FLAG_READ_BACKS]);
    set_or_unset(JOURNAL_STOP_VARIABLE,
                 flags[FLAG_STOP] ? run_format("%" PRIu64, last_named_frame(flags[FLAG_FRAMES])) : NULL);
    if (flags[FLAG_STOP]) /* exit() knows nothing of Python's buffers */
        setenv("PYTHONUNBUFFERED", "1", 0);
    if (flags[FLAG_CLOCK] || flags[FLAG_EXPECT]) /* so that no query or fence is ready sooner in one run than another */
        run_prepend_to("KILN_DEBUG", "sync", ',');
    return has_journal;
}

static int judge(int status)
{
    const char *const *flags = run.flags;
    struct outcome outcome = outcome_read(run.folder);
    uint64_t needed = last_named_frame(flags[FLAG_FRAMES]);
    bool is_short = outcome.frames < needed;
    if (is_short && !outcome.frames && WIFEXITED(status) &&
        (WEXITSTATUS(status) == EXIT_CANNOT_RUN || WEXITSTATUS(status) == EXIT_NOT_FOUND))
        return 0;
    if (is_short)
        run_say("%s", outcome_diagnose(&outcome, run.command, needed, flags[FLAG_READ_BACKS]));
    if (!run.demands_frames)
        return 0;
    if (outcome.saw[JOURNAL_NOT_SAVED]) /* the driver has said why */
        return EXIT_LAUNCHER_FAILED;
    if (!flags[FLAG_EXPECT] || !outcome.frames || (flags[FLAG_UPDATE] && is_short))
        return is_short;
    if (flags[FLAG_UPDATE] && status != 0) {
        run_say("recorded nothing, because the program failed%s",
                flags[FLAG_STOP] ? "" : "; --stop ends it after the last frame");
        return 1;
    }
    int verdict = outcome_apply(&outcome, &run.references, run.capture, flags[FLAG_FRAMES], flags[FLAG_CLOCK]);
    return verdict ? verdict : is_short;
}

int shots_finish(int status)
{
    inspection_finish(run.folder, run.command);
    int verdict = judge(status);
    remove_run_folder();
    return verdict;
}

int shots_compare(const char *const flags[FLAG_COUNT])
{
    check_flags(flags);
    if (flags[FLAG_PIXEL] || flags[FLAG_INSPECT])
        run_fail("--compare runs no program, so there is nothing to inspect");
    const char *path = flags[FLAG_COMPARE], *name = run_base_name(path), *suffix = strrchr(name, '.');
    if (!suffix || suffix == name || strcasecmp(suffix, ".png") != 0)
        run_fail("--compare %s: expected the name of a .png file", path);
    run.command = run_format("--compare %s", path);
    open_references(flags, name);
    return references_apply(&run.references, &(struct shot){name, path, NULL}, 1);
}
