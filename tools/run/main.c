/* kiln-run: points the dynamic loader and libglvnd at Kiln, and runs a program. With nothing to do afterwards, it
 * becomes the program, so exit status and signals need no passing on. */
#include <errno.h>
#include <getopt.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <sys/stat.h>
#include <unistd.h>

#include "inspect/inspection.h"
#include "run.h"
#include "shots/shots.h"
#include "util/arena.h"

static __attribute__((format(printf, 1, 0))) void say(const char *format, va_list arguments)
{
    char line[2048];
    vsnprintf(line, sizeof(line), format, arguments);
    fprintf(stderr, "kiln-run: %s\n", line);
}

void run_say(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say(format, arguments);
    va_end(arguments);
}

void run_fail(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say(format, arguments);
    va_end(arguments);
    exit(EXIT_LAUNCHER_FAILED);
}

char *run_format(const char *format, ...)
{
    static struct arena texts;
    va_list arguments;
    va_start(arguments, format);
    char *text;
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    char *kept = length < 0 ? NULL : arena_copy_string(&texts, text, (size_t)length);
    if (!kept)
        run_fail("out of memory");
    free(text);
    return kept;
}

/* A flag that is given has its argument, or "". */
static void parse_flags(int argc, char **argv, const char *flags[FLAG_COUNT])
{
#define FLAG_OPTION(name, spelling, argument, ...) {spelling, sizeof(argument) > 1, NULL, FLAG_##name},
    static const struct option options[] = {FLAG_LIST(FLAG_OPTION){0}};
    opterr = 0;
    for (int flag; (flag = getopt_long(argc, argv, "+:h", options, NULL)) != -1;) {
        if (flag == ':')
            run_fail("%s needs an argument; see kiln-run --help", argv[optind - 1]);
        if (flag == '?')
            run_fail("%s is not a flag; see kiln-run --help",
                     optopt > FLAG_COUNT ? run_format("-%c", optopt) : argv[optind - 1]);
        if (flag == FLAG_PIXEL)
            flags[flag] = inspection_add_pixel(flags[flag], optarg);
        else
            flags[flag == 'h' ? FLAG_HELP : flag] = optarg ? optarg : "";
    }
}

/* The libraries are found from this file's own place, so a build folder or an installed tree can be moved. */
static char *find_library_folder(void)
{
    char *self = run_real_path("/proc/self/exe");
    if (!self) /* a chroot may have no /proc */
        self = run_real_path((const char *)getauxval(AT_EXECFN));
    if (!self)
        run_fail("cannot find its own file: %s", strerror(errno));
    *strrchr(self, '/') = 0;
    const char *candidates[] = {"../src/winsys", LIBRARIES_FROM_BINDIR};
    for (size_t i = 0; i < ARRAY_LENGTH(candidates); i++) {
        char *library = run_real_path(run_format("%s/%s/libkiln.so", self, candidates[i]));
        if (!library)
            continue;
        *strrchr(library, '/') = 0;
        if (strpbrk(library, ":;"))
            run_fail("the loader cannot search %s, as its name has a colon or a semicolon", library);
        return library;
    }
    run_fail("cannot find libkiln.so from %s; is the build complete?", self);
}

void run_prepend_to(const char *variable, const char *item, char separator)
{
    const char *old = getenv(variable);
    setenv(variable, old && *old ? run_format("%s%c%s", item, separator, old) : item, 1);
}

/* It goes last, since a sanitizer or a tracer has to be first. The loader splits the list at spaces too. */
static void preload(const char *library)
{
    const char *old = getenv("LD_PRELOAD");
    if (strchr(library, ' ') || access(library, F_OK) != 0 || (old && strstr(old, library)))
        return;
    setenv("LD_PRELOAD", old && *old ? run_format("%s:%s", old, library) : library, 1);
    run_prepend_to("ASAN_OPTIONS", "verify_asan_link_order=0", ':');
}

/* The vendor variables catch a program that reaches a libglvnd: by its path, by RPATH, or because a launcher has
 * overwritten LD_LIBRARY_PATH. Only libglvnd 1.3.4 and later can follow the second of the two EGL files. */
static void select_kiln(const char *folder, bool drop_in)
{
    if (!drop_in && access(run_format("%s/libEGL_kiln.so.0", folder), F_OK) != 0)
        run_fail("--glvnd needs a build of Kiln with libglvnd's headers");
    run_prepend_to("LD_LIBRARY_PATH", drop_in ? run_format("%s/drop-in:%s", folder, folder) : folder, ':');
    setenv("__GLX_VENDOR_LIBRARY_NAME", "kiln", 1);
    setenv("__EGL_VENDOR_LIBRARY_FILENAMES", run_format("%s/egl_vendor.json:%s/kiln_relative.json", folder, folder), 1);
    preload(run_format("%s/libGLX_kiln.so.0", folder));
}

/* By its bare name if its path will not do: select_kiln has put its folder on the loader's path. */
static void preload_clock(const char *folder)
{
    const char *name = "libkiln_clock.so", *path = run_format("%s/%s", folder, name), *old = getenv("LD_PRELOAD");
    if (access(path, R_OK) != 0)
        run_fail("--clock needs %s; is the build complete?", path);
    if (strchr(path, ' '))
        setenv("LD_PRELOAD", old && *old ? run_format("%s:%s", old, name) : name, 1);
    preload(path);
}

static char *watch_for_errors(void)
{
    char *path = run_temporary_pattern("kiln-errors");
    int file = mkstemp(path);
    if (file < 0)
        run_fail("cannot create %s: %s", path, strerror(errno));
    close(file);
    setenv("KILN_ERROR_FILE", path, 1);
    run_prepend_to("KILN_DEBUG", "errors,strict", ',');
    return path;
}

static bool saw_errors(const char *path)
{
    struct stat status;
    bool any = stat(path, &status) == 0 && status.st_size > 0;
    unlink(path);
    return any;
}

int main(int argc, char **argv)
{
    const char *flags[FLAG_COUNT] = {0};
    parse_flags(argc, argv, flags);
    char **command = argv + optind;
    if (flags[FLAG_HELP] || flags[FLAG_VERSION]) {
        flags[FLAG_HELP] ? run_print_help() : run_print_version();
        return 0;
    }
    if (flags[FLAG_COMPARE] && *command)
        run_fail("--compare runs no program, but %s is given", *command);
    if (flags[FLAG_COMPARE])
        return shots_compare(flags);
    if (!*command && !flags[FLAG_INFO])
        run_fail("no program to run; see kiln-run --help");

    const char *folder = find_library_folder();
    bool watches_frames = shots_start(flags, command);
    pid_t server = flags[FLAG_XVFB] ? run_start_xvfb() : 0;
    select_kiln(folder, !flags[FLAG_GLVND]);
    if (flags[FLAG_INFO]) {
        int status = run_print_info(folder, *command);
        run_stop_xvfb(server);
        return status;
    }
    if (flags[FLAG_CLOCK])
        preload_clock(folder);
    if (!server && !flags[FLAG_FAIL_ON_ERROR] && !watches_frames)
        run_exec(command);

    const char *error_file = flags[FLAG_FAIL_ON_ERROR] ? watch_for_errors() : NULL;
    int status = run_supervise(command);
    run_stop_xvfb(server);
    bool made_errors = error_file && saw_errors(error_file);
    int verdict = watches_frames ? shots_finish(status) : 0;
    if (made_errors && status == 0)
        run_say("failing, because %s made the GL errors above", *command);
    if (status == 0)
        return verdict ? verdict : made_errors;
    run_end_like(status);
}
