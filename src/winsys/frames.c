#include "winsys/frames.h"

#include <errno.h>
#include <limits.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "render/observer.h"
#include "render/transfers.h"
#include "util/log.h"
#include "util/options/frame_list.h"
#include "util/options/options.h"
#include "util/steady_clock.h"
#include "winsys/capture.h"
#include "winsys/handles.h"
#include "winsys/journal.h"

/* The seconds that a stopped program's exit handlers may take. */
#define EXIT_TIME 5

static struct {
    char folder[PATH_MAX - 2 * FRAME_NAME_SIZE]; /* empty without kiln-run */
    uint64_t last_frame;                         /* or 0 */
    atomic_bool is_done;
} run;

/* The file is not kept open, since a program may close descriptors that it does not know. */
static void note(enum journal_event event, uint64_t frame, unsigned place)
{
    char path[PATH_MAX];
    snprintf(path, sizeof(path), "%s/" JOURNAL_FILE, run.folder);
    int file = *run.folder ? open(path, O_WRONLY | O_APPEND | O_CLOEXEC) : -1;
    if (file >= 0) {
        UNUSED ssize_t written =
            write(file, &(struct journal_record){frame, event, place}, sizeof(struct journal_record));
        close(file);
    }
}

static bool is_wanted(uint64_t frame)
{
    const struct options *options = options_get();
    return options->capture_directory &&
           (!options->capture_frames || frame_list_contains(options->capture_frames, frame));
}

static void save(struct image *image, uint64_t frame)
{
    unsigned place = image ? capture_save(image, frame, *run.folder ? run.folder : NULL) : 0;
    note(place ? JOURNAL_SAVED : JOURNAL_NOT_SAVED, frame, place);
}

/* It has its name only once it is whole. */
static void save_inspection(uint64_t frame, const struct text *json)
{
    char partial[PATH_MAX], path[PATH_MAX];
    snprintf(partial, sizeof(partial), "%s/partial-%d", run.folder, (int)getpid());
    snprintf(path, sizeof(path), "%s/" JOURNAL_INSPECTION_PREFIX "%010d-%020" PRIu64, run.folder, (int)getpid(), frame);
    FILE *file = fopen(partial, "we");
    bool written = file && fwrite(json->data, json->length, 1, file) == 1;
    if ((file && fclose(file) != 0) || !written || rename(partial, path) != 0) {
        log_line("cannot write %s: %s", path, strerror(errno));
        note(JOURNAL_NOT_SAVED, frame, 0);
    }
}

static void start_inspector(void)
{
    bool makes_page = *run.folder && secure_getenv(JOURNAL_INSPECT_VARIABLE);
    struct inspect_request request = {secure_getenv(JOURNAL_PIXELS_VARIABLE), options_get()->capture_frames,
                                      makes_page ? capture_encode : NULL, makes_page ? save_inspection : NULL};
    if (request.pixels || makes_page)
        inspect_start(&request);
}

static void end_frame(uint64_t frame, const struct delivery *shown)
{
    inspect_end_frame(frame, shown);
    note(JOURNAL_FRAME, frame, 0);
    if (&kiln_private_steady_clock && !kiln_private_steady_clock.step())
        note(JOURNAL_SLIPPED, frame, 0);
    if (frame == run.last_frame)
        run.is_done = true;
}

static void count_present(UNUSED void *client, const struct command *command)
{
    uint64_t frame = observers_end_frame();
    struct image *image = (struct image *)command->arguments;
    if (is_wanted(frame))
        save(image, frame);
    end_frame(frame, &(struct delivery){{image, image->format, 0}, {0, 0, image->width, image->height}});
}

static void count_read_back(UNUSED void *client, const struct command *command)
{
    const struct delivery *read = command->arguments;
    uint64_t frame = observers_end_frame();
    if (is_wanted(frame)) {
        const struct surface *source = &read->surface;
        HELD struct image *image = image_create(source->format, read->rect.width, read->rect.height, 1, 1);
        bool copied = image && image_resolve(image, 0, 0, 0, source->image, source->layer, read->rect, source->format);
        save(copied ? image : NULL, frame);
    }
    end_frame(frame, read);
    frames_stop_if_done();
}

static void note_uncounted(UNUSED void *client, UNUSED const struct command *command)
{
    static atomic_flag noted = ATOMIC_FLAG_INIT;
    if (!atomic_flag_test_and_set(&noted))
        note(JOURNAL_UNCOUNTED, 0, 0);
}

static void start_once(void)
{
    static struct observer counted, uncounted;
    const char *folder = secure_getenv(JOURNAL_FOLDER_VARIABLE), *stop = secure_getenv(JOURNAL_STOP_VARIABLE);
    if (!folder && !options_get()->capture_directory && !&kiln_private_steady_clock &&
        !(options_get()->debug & DEBUG_CHECKS))
        return;
    snprintf(run.folder, sizeof(run.folder), "%s", folder ? folder : "");
    run.last_frame = stop ? strtoull(stop, NULL, 10) : 0;
    bool reads = secure_getenv(JOURNAL_READ_BACKS_VARIABLE);
    counted.kinds = BIT(reads ? COMMAND_DELIVER : COMMAND_PRESENT);
    counted.after = reads ? count_read_back : count_present;
    uncounted.kinds = BIT(reads ? COMMAND_PRESENT : COMMAND_DELIVER);
    uncounted.before = note_uncounted;
    observer_add(OBSERVER_FRAMES, &counted);
    observer_add(OBSERVER_OTHER_FRAMES, &uncounted);
    start_inspector();
    note(JOURNAL_CONTEXT, 0, 0);
}

void frames_start(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, start_once);
}

static void end_now(UNUSED int signal)
{
    _exit(0);
}

/* The program did not expect to exit here, so it is not to blame if its exit handlers crash or hang. They run only on
 * the main thread: from another, they would tear down what the main thread is using. */
void frames_stop_if_done(void)
{
    static const int signals[] = {SIGALRM, SIGSEGV, SIGBUS, SIGABRT, SIGILL, SIGTRAP};
    if (LIKELY(!atomic_load_explicit(&run.is_done, memory_order_relaxed)) || !atomic_exchange(&run.is_done, false))
        return;
    sigset_t caught;
    sigemptyset(&caught);
    for (size_t i = 0; i < ARRAY_LENGTH(signals); i++) {
        signal(signals[i], end_now);
        sigaddset(&caught, signals[i]);
    }
    pthread_sigmask(SIG_UNBLOCK, &caught, NULL);
    alarm(EXIT_TIME);
    fflush(stdout);
    if (syscall(SYS_gettid) == getpid())
        exit(0);
    fflush(NULL);
    _exit(0);
}
