/* A plugin for qemu 7's arm64 user mode. It prints how many instructions ran before the last file was opened, since one
 * had been closed. In bench/jobs with --picture, those are the timed frames. Debian has no header for plugins. */
#include <inttypes.h>
#include <stdio.h>

enum { OPENAT = 56, CLOSE = 57, INLINE_ADD = 0 };

typedef void translation_callback(uint64_t id, void *block);
typedef void syscall_callback(uint64_t id, unsigned cpu, int64_t number);
typedef void exit_callback(uint64_t id, void *data);

void qemu_plugin_register_vcpu_tb_trans_cb(uint64_t id, translation_callback *callback);
void qemu_plugin_register_vcpu_syscall_cb(uint64_t id, syscall_callback *callback);
void qemu_plugin_register_atexit_cb(uint64_t id, exit_callback *callback, void *data);
void qemu_plugin_register_vcpu_tb_exec_inline(void *block, int operation, void *counter, uint64_t amount);
size_t qemu_plugin_tb_n_insns(const void *block);

const int qemu_plugin_version = 1;

static uint64_t since_closing, before_opening;

static void count_block(uint64_t id, void *block)
{
    (void)id;
    qemu_plugin_register_vcpu_tb_exec_inline(block, INLINE_ADD, &since_closing, qemu_plugin_tb_n_insns(block));
}

static void watch_files(uint64_t id, unsigned cpu, int64_t number)
{
    (void)id, (void)cpu;
    if (number == CLOSE)
        since_closing = 0;
    else if (number == OPENAT)
        before_opening = since_closing;
}

static void report(uint64_t id, void *data)
{
    (void)id, (void)data;
    printf("{\"instructions\": %" PRIu64 "}\n", before_opening);
    fflush(stdout);
}

int qemu_plugin_install(uint64_t id)
{
    qemu_plugin_register_vcpu_tb_trans_cb(id, count_block);
    qemu_plugin_register_vcpu_syscall_cb(id, watch_files);
    qemu_plugin_register_atexit_cb(id, report, NULL);
    return 0;
}
