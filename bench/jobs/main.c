/* The headless benchmark jobs, as an ordinary EGL program. It runs one job, and prints its results as JSON. */
#include <getopt.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "job.h"

#define MAX_FRAMES 10000
#define MIN_FRAMES 3

struct job_size job_size = {1280, 720, 1};

static const struct job *const jobs[] = {
    &job_layers,   &job_divergent, &job_scene,     &job_scene_msaa, &job_triangles, &job_draws,        &job_immediate,
    &job_passes,   &job_compute,   &job_transfers, &job_bloom,      &job_ground,    &job_volume,       &job_arrays,
    &job_deferred, &job_views,     &job_linked,    &job_video,      &job_loading,   &job_blits,        &job_points,
    &job_lines,    &job_needles,   &job_bitmaps,   &job_compile,    &job_long,      &job_compile_long,
};

/* NULL after the last. */
static const struct job *job_at(int index)
{
    int rest = index - COUNT(jobs);
    return rest < 0 ? jobs[index] : rest < GROWTH_JOB_COUNT ? &growth_jobs[rest] : NULL;
}

struct settings {
    double seconds;
    const char *picture, *renderer;
};

static double milliseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec * 1e3 + (double)now.tv_nsec / 1e6;
}

/* Unlike getrusage, this forgets the process that ran exec. */
static double peak_megabytes(void)
{
    FILE *status = fopen("/proc/self/status", "r");
    double kilobytes = 0;
    for (char line[256]; status && fgets(line, sizeof(line), status);) {
        if (!strncmp(line, "VmHWM:", 6))
            kilobytes = strtod(line + 6, NULL);
    }
    if (status)
        fclose(status);
    return kilobytes / 1024;
}

/* `start` is when the timed frames began. */
static void report(const struct settings *settings, double time, int frames, double start, uint64_t hash)
{
    double end = milliseconds();
    canvas_require_renderer(settings->renderer);
    printf("{\"renderer\": \"%s\", \"ms\": %.4f, \"frames\": %d, \"start_ms\": %.4f, \"end_ms\": %.4f, "
           "\"peak_mb\": %.1f, \"hash\": \"%016" PRIx64 "\"}\n",
           glGetString(GL_RENDERER), time, frames, start, end, peak_megabytes(), hash);
}

static uint64_t keep_picture(const struct settings *settings)
{
    uint8_t *pixels = canvas_read(job_size.width, job_size.height);
    uint64_t hash = canvas_hash(pixels, job_size.width, job_size.height);
    if (settings->picture)
        canvas_save(settings->picture, pixels, job_size.width, job_size.height);
    free(pixels);
    return hash;
}

/* From the first EGL call to the first pixel of a shaded quad. Loading libEGL itself comes before main. */
static void run_first_pixel(const struct settings *settings)
{
    uint8_t pixel[4];
    job_size.width = job_size.height = 256;
    double start = milliseconds();
    canvas_open(job_size.width, job_size.height);
    canvas_filter("#version 330\nin vec2 uv;\nout vec4 color;\nvoid main() { color = vec4(uv, 0.5, 1.0); }\n");
    canvas_fill();
    glReadPixels(128, 128, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
    double time = milliseconds() - start;
    report(settings, time, 1, start, keep_picture(settings));
}

static int compare_times(const void *a, const void *b)
{
    double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

/* Frame 0 gives the picture, and is not timed: it pays for compiling. */
static void run_job(const struct job *job, const struct settings *settings)
{
    static double times[MAX_FRAMES];
    if (job == &job_compile || job == &job_compile_long)
        job_size.width = job_size.height = 64;
    canvas_open(job_size.width, job_size.height);
    uint8_t *pixels = canvas_allocate((size_t)job_size.width * (size_t)job_size.height, 4);
    job->set_up();
    job->draw(0);
    uint64_t hash = keep_picture(settings);

    int frames = 0;
    double first = milliseconds(), end = first + settings->seconds * 1e3;
    while (settings->seconds > 0 && frames < MAX_FRAMES && (frames < MIN_FRAMES || milliseconds() < end)) {
        double start = milliseconds();
        job->draw(frames + 1);
        glReadPixels(0, 0, job_size.width, job_size.height, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
        times[frames++] = milliseconds() - start;
    }
    qsort(times, (size_t)frames, sizeof(*times), compare_times);
    report(settings, times[frames / 2], frames, first, hash);
    free(pixels);
}

static void print_help(void)
{
    puts("Usage: jobs [--seconds S] [--size WxH] [--work FACTOR] [--picture FILE] [--renderer NAME] JOB\n"
         "Prints the median time of a frame, read back whole. With --seconds 0, only draws the first frame.\n"
         "It fails unless GL_RENDERER starts with NAME.\n\nJobs:");
    for (int i = 0; job_at(i); i++)
        printf("  %-12s %s\n", job_at(i)->name, job_at(i)->description);
    printf("  %-12s %s\n", "first-pixel", "from the first EGL call of a new process to a pixel read");
}

static struct settings parse_flags(int argc, char **argv)
{
    static const struct option flags[] = {
        {"seconds", 1, NULL, 's'},
        {"size", 1, NULL, 'z'},
        {"work", 1, NULL, 'w'},
        {"picture", 1, NULL, 'p'},
        {"renderer", 1, NULL, 'r'},
        {"help", 0, NULL, 'h'},
        {0},
    };
    struct settings settings = {.seconds = 2, .renderer = ""};
    for (int flag; (flag = getopt_long(argc, argv, "", flags, NULL)) != -1;) {
        switch (flag) {
        case 's': settings.seconds = strtod(optarg, NULL); break;
        case 'w': job_size.work = strtof(optarg, NULL); break;
        case 'p': settings.picture = optarg; break;
        case 'r': settings.renderer = optarg; break;
        case 'z':
            if (sscanf(optarg, "%dx%d", &job_size.width, &job_size.height) != 2 || job_size.width < 1 ||
                job_size.height < 1)
                canvas_fail("--size %s: expected a size such as 1280x720", optarg);
            break;
        case 'h': print_help(); exit(0);
        default: exit(1);
        }
    }
    if (optind != argc - 1)
        canvas_fail("name one job; see --help");
    return settings;
}

int main(int argc, char **argv)
{
    struct settings settings = parse_flags(argc, argv);
    if (!strcmp(argv[optind], "first-pixel")) {
        run_first_pixel(&settings);
        return 0;
    }
    for (int i = 0; job_at(i); i++) {
        if (!strcmp(argv[optind], job_at(i)->name)) {
            run_job(job_at(i), &settings);
            return 0;
        }
    }
    canvas_fail("%s is not a job; see --help", argv[optind]);
}
