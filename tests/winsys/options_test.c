#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "util/options/drirc.h"
#include "util/options/frame_list.h"
#include "util/options/machine.h"

static char folder[] = "/tmp/kiln-options-XXXXXX";
static struct settings settings;
static char messages[1024];

static void write_bytes(const char *path, const void *bytes, size_t size)
{
    FILE *file = fopen(path, "wb");
    assert_non_null(file);
    assert_int_equal(fwrite(bytes, 1, size, file), size);
    fclose(file);
}

static void write_text(const char *path, const char *text)
{
    write_bytes(path, text, strlen(text));
}

/* Reads everything afresh, keeping what is printed in `messages`. */
static struct options read_options(const char *program)
{
    int saved = dup(STDERR_FILENO);
    FILE *log = tmpfile();
    dup2(fileno(log), STDERR_FILENO);
    settings_free(&settings);
    settings_read(&settings, program);
    dup2(saved, STDERR_FILENO);
    close(saved);
    rewind(log);
    messages[fread(messages, 1, sizeof(messages) - 1, log)] = 0;
    fclose(log);

    struct options options;
    settings_apply(&settings, &options);
    return options;
}

static int start_clean(UNUSED void **state)
{
    clearenv();
    setenv("HOME", ".", 1);
    setenv("DRIRC_CONFIGDIR", "drirc.d", 1);
    unlink(".drirc");
    return 0;
}

static void variables_are_parsed(UNUSED void **state)
{
    setenv("KILN_ISA", "portable", 1);
    setenv("KILN_THREADS", "7", 1);
    setenv("KILN_DEBUG", "perf,strict", 1);
    setenv("MESA_GL_VERSION_OVERRIDE", "3.3COMPAT", 1);
    setenv("MESA_GLES_VERSION_OVERRIDE", "3.1", 1);
    setenv("MESA_GLSL_VERSION_OVERRIDE", "150", 1);
    setenv("vblank_mode", "3", 1);
    struct options options = read_options("program");
    assert_string_equal(messages, "");
    assert_int_equal(options.isa, ISA_PORTABLE);
    assert_int_equal(options.threads, 7);
    assert_int_equal(options.debug, DEBUG_PERF | DEBUG_STRICT | DEBUG_ERRORS);
    assert_true(options.gl_version == 33 && options.gl_compatibility && !options.gl_forward_compatible);
    assert_int_equal(options.gles_version, 31);
    assert_int_equal(options.glsl_version, 150);
    assert_int_equal(options.vblank_mode, VBLANK_ALWAYS);
}

static void a_bad_value_gets_one_line_and_the_default(UNUSED void **state)
{
    static const char *const cases[][2] = {
        {"KILN_ISA", "sse"},
        {"KILN_THREADS", "0"},
        {"KILN_THREADS", "-1"},
        {"KILN_THREADS", "4x"},
        {"KILN_THREADS", "99999999999999999999"},
        {"KILN_DEBUG", "errors,loud"},
        {"KILN_DEBUG", "error"},
        {"MESA_GL_VERSION_OVERRIDE", "4.7"},
        {"MESA_GL_VERSION_OVERRIDE", "2.1FC"},
        {"MESA_GL_VERSION_OVERRIDE", "4"},
        {"MESA_GLSL_VERSION_OVERRIDE", "4.5"},
        {"vblank_mode", "4"},
        {"KILN_CAPTURE_FRAMES", "3-1"},
    };
    struct options usual = read_options("program");
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        setenv(cases[i][0], cases[i][1], 1);
        struct options options = read_options("program");
        unsetenv(cases[i][0]);
        assert_memory_equal(&options, &usual, sizeof(options));
        assert_non_null(strstr(messages, cases[i][0]));
        assert_ptr_equal(strchr(messages, '\n'), messages + strlen(messages) - 1);
    }
}

static void lp_num_threads_counts_unless_kiln_threads_is_set(UNUSED void **state)
{
    setenv("LP_NUM_THREADS", "0", 1);
    assert_int_equal(read_options("program").threads, 1);
    setenv("LP_NUM_THREADS", "5", 1);
    assert_int_equal(read_options("program").threads, 5);
    setenv("KILN_THREADS", "3", 1);
    assert_int_equal(read_options("program").threads, 3);
}

static void drirc_applies_by_driver_and_program(UNUSED void **state)
{
    write_text(".drirc",
               "<driconf><device driver='i965'><application><option name='threads' value='9'/></application></device>"
               "<device driver='kiln'><application executable='game'><option name='threads' value='11'/></application>"
               "<application executable_regexp='^test_'><option name='threads' value='12'/></application></device>"
               "<device><application name='all'><option name='vblank_mode' value='0'/><option name='mesa_glthread' "
               "value='true'/></application>"
               "<engine><option name='vblank_mode' value='3'/></engine></device></driconf>");
    assert_int_equal(read_options("game").threads, 11);
    assert_int_equal(read_options("test_a").threads, 12);
    assert_int_equal(read_options("other").threads, MIN(machine_cpu_count(), 256));
    assert_int_equal(read_options("other").vblank_mode, VBLANK_NEVER);
    assert_string_equal(messages, "");
    setenv("KILN_THREADS", "2", 1);
    assert_int_equal(read_options("game").threads, 2);
}

static void a_device_of_a_later_format_is_named_and_skipped(UNUSED void **state)
{
    write_text(
        ".drirc",
        "<driconf><device kiln_format='1'><application><option name='threads' value='9'/></application></device>\n"
        "<device kiln_format='2'><application><option name='threads' value='10'/></application></device></driconf>");
    assert_int_equal(read_options("game").threads, 9);
    assert_non_null(strstr(messages, ".drirc:2: this Kiln reads only kiln_format 1"));
}

#define OPTION_FILE(name, value) \
    "<driconf><device><application><option name='" name "' value='" value "'/></application></device></driconf>"

static void later_files_win(UNUSED void **state)
{
    mkdir("ordered", 0700);
    setenv("DRIRC_CONFIGDIR", "ordered", 1);
    write_text("ordered/20-b.conf", OPTION_FILE("threads", "20"));
    write_text("ordered/10-a.conf", OPTION_FILE("threads", "10"));
    write_text("ordered/30-c.conf.bak", OPTION_FILE("threads", "30"));
    assert_int_equal(read_options("program").threads, 20);
    write_text(".drirc", OPTION_FILE("threads", "40"));
    assert_int_equal(read_options("program").threads, 40);
}

static void assert_reads_cleanly(const void *bytes, size_t size)
{
    write_bytes(".drirc", bytes, size);
    const char *directory = read_options("program").capture_directory;
    assert_string_equal(messages, "");
    assert_non_null(directory);
    assert_string_equal(directory, "caf\xc3\xa9");
}

static void every_encoding_reads_alike(UNUSED void **state)
{
#define DECLARATION "<?xml version='1.0' encoding='UTF-8'?>\r\n"
    static const char marked[] = "\xef\xbb\xbf" DECLARATION OPTION_FILE("capture", "caf\xc3\xa9") "\r\n";
    static const char latin1[] = DECLARATION OPTION_FILE("capture", "caf\xe9");
    assert_reads_cleanly(marked, strlen(marked));
    assert_reads_cleanly(latin1, strlen(latin1));
    for (size_t low = 0; low < 2; low++) {
        char wide[2 * sizeof(latin1)] = {0};
        wide[low] = '\xff';
        wide[1 - low] = '\xfe';
        for (size_t i = 0; latin1[i]; i++)
            wide[2 + 2 * i + low] = latin1[i];
        assert_reads_cleanly(wide, sizeof(wide));
        assert_reads_cleanly(wide + 2, sizeof(wide) - 2);
    }
}

static void a_malformed_file_is_named_and_sets_nothing(UNUSED void **state)
{
    write_text(".drirc", "<driconf><device><application>\n<option name='vblank_mode' value='3'/>\n  </device>");
    assert_int_equal(read_options("program").vblank_mode, VBLANK_DEFAULT_OFF);
    assert_non_null(strstr(messages, "./.drirc:3:5: mismatched tag"));
}

static void the_tightest_cgroup_quota_counts(UNUSED void **state)
{
    mkdir("job", 0700);
    mkdir("job/step", 0700);
    mkdir("cpu", 0700);
    write_text("membership", "0::/job/step\n");
    write_text("job/step/cpu.max", "max 100000\n");
    assert_int_equal(machine_cpu_quota("membership", "."), UINT_MAX);
    write_text("job/cpu.max", "250000 100000\n");
    assert_int_equal(machine_cpu_quota("membership", "."), 3);

    write_text("membership", "5:cpuset:/job\n4:cpu,cpuacct:/outside/the/container\n");
    write_text("cpu/cpu.cfs_period_us", "100000\n");
    write_text("cpu/cpu.cfs_quota_us", "-1\n");
    assert_int_equal(machine_cpu_quota("membership", "."), UINT_MAX);
    write_text("cpu/cpu.cfs_quota_us", "50000\n");
    assert_int_equal(machine_cpu_quota("membership", "."), 1);
}

static void frame_lists_have_numbers_and_ranges(UNUSED void **state)
{
    for (uint64_t frame = 1; frame < 120; frame++)
        assert_int_equal(frame_list_contains("1,10-12,100-", frame),
                         frame == 1 || (frame >= 10 && frame <= 12) || frame >= 100);
    static const char *const bad[] = {"", "0", "1,", ",1", "-3", "1-2-3", "1 2", "x"};
    for (size_t i = 0; i < ARRAY_LENGTH(bad); i++)
        assert_false(frame_list_is_valid(bad[i]));
}

static int remove_entry(const char *path, UNUSED const struct stat *status, UNUSED int type, UNUSED struct FTW *walk)
{
    return remove(path);
}

#define clean_test(function) cmocka_unit_test_setup(function, start_clean)

int main(void)
{
    const struct CMUnitTest tests[] = {
        clean_test(variables_are_parsed),
        clean_test(a_bad_value_gets_one_line_and_the_default),
        clean_test(lp_num_threads_counts_unless_kiln_threads_is_set),
        clean_test(drirc_applies_by_driver_and_program),
        clean_test(a_device_of_a_later_format_is_named_and_skipped),
        clean_test(later_files_win),
        clean_test(every_encoding_reads_alike),
        clean_test(a_malformed_file_is_named_and_sets_nothing),
        clean_test(the_tightest_cgroup_quota_counts),
        clean_test(frame_lists_have_numbers_and_ranges),
    };
    if (!mkdtemp(folder) || chdir(folder) != 0)
        return 1;
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    settings_free(&settings);
    nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    return failures;
}
