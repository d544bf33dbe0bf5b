/* Kiln in containers and sandboxes, which ration CPUs and memory and refuse system calls. */
#include <dlfcn.h>
#include <errno.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/sysinfo.h>
#include <unistd.h>

#include "guest/host.h"

/* Cgroups. A test cannot count on the right to make one, so these three stand in for the C library's functions, and
 * show Kiln a machine of eight CPUs, with `swap_size` if that is set, where its group has one file. */

static const char *group_file, *group_text;
static unsigned long swap_size;

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the library's names are reserved. */
int sched_getaffinity(pid_t process, size_t size, cpu_set_t *mask)
{
    (void)process;
    CPU_ZERO_S(size, mask);
    for (int cpu = 0; cpu < 8; cpu++)
        CPU_SET_S(cpu, size, mask);
    return 0;
}

int sysinfo(struct sysinfo *machine)
{
    int status = (int)syscall(SYS_sysinfo, machine);
    if (swap_size)
        *machine = (struct sysinfo){.totalram = 256 << 20, .totalswap = swap_size, .mem_unit = 1};
    return status;
}

FILE *fopen(const char *path, const char *mode)
{
    static const char folder[] = "/sys/fs/cgroup/job/";
    const char *text = !strcmp(path, "/proc/self/cgroup") ? "0::/job\n" : NULL;
    if (group_file && !strncmp(path, folder, strlen(folder)) && !strcmp(path + strlen(folder), group_file))
        text = group_text;
    if (text)
        return fmemopen((char *)text, strlen(text), "r");
    FILE *(*real)(const char *, const char *) = (FILE * (*)(const char *, const char *)) dlsym(RTLD_NEXT, "fopen64");
    return strstr(path, "/sys/fs/cgroup") ? NULL : real(path, mode);
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */

static void expect_workers(const char *quota, int workers)
{
    group_file = "cpu.max";
    group_text = quota;
    unsetenv("KILN_THREADS");
    unsetenv("LP_NUM_THREADS");
    host_check_scene();
    assert_int_equal(host_count_workers(), workers);
}

static void no_cpu_quota(void)
{
    expect_workers("max 100000\n", 7);
}

static void a_quota_of_three_and_a_half_cpus(void)
{
    expect_workers("350000 100000\n", 3);
}

static void a_quota_of_half_a_cpu(void)
{
    expect_workers("50000 100000\n", 0);
}

/* Memory */

static void storage_larger_than_the_machine(void)
{
    host_create_context();
    GLuint buffer, texture, renderbuffer;
    GLint size;
    glCreateBuffers(1, &buffer);
    glNamedBufferData(buffer, 4, "abc", GL_STATIC_DRAW);
    for (int bits = 44; bits < 63; bits += 6) {
        glNamedBufferData(buffer, (GLsizeiptr)1 << bits, NULL, GL_STATIC_DRAW);
        assert_gl_error(GL_OUT_OF_MEMORY);
    }
    assert_string_equal(glMapNamedBuffer(buffer, GL_READ_ONLY), "abc");

    glCreateTextures(GL_TEXTURE_2D_ARRAY, 1, &texture);
    glTextureStorage3D(texture, 1, GL_RGBA32F, 16384, 16384, 2048);
    assert_gl_error(GL_OUT_OF_MEMORY);
    glGetTextureLevelParameteriv(texture, 0, GL_TEXTURE_WIDTH, &size);
    assert_int_equal(size, 0);
    glCreateRenderbuffers(1, &renderbuffer);
    glNamedRenderbufferStorageMultisample(renderbuffer, 16, GL_RGBA32F, 32768, 32768);
    assert_gl_error(GL_OUT_OF_MEMORY);
    host_check_scene();
}

/* The kernel would grant all of these, and kill the process when it came to use them. */
static void storage_larger_than_the_cgroup(void)
{
    group_file = "memory.max";
    group_text = "1073741824\n";
    struct sysinfo machine;
    sysinfo(&machine);
    host_create_context();
    GLuint swap, buffer, texture;
    glCreateBuffers(1, &swap);
    glNamedBufferData(swap, (GLsizeiptr)(machine.totalswap * machine.mem_unit), NULL, GL_STATIC_DRAW);
    glCreateBuffers(1, &buffer);
    glNamedBufferData(buffer, 1100 << 20, NULL, GL_STATIC_DRAW);
    assert_gl_error(GL_OUT_OF_MEMORY);
    glNamedBufferData(buffer, 600 << 20, NULL, GL_STATIC_DRAW);
    assert_gl_error(GL_NO_ERROR);

    glCreateTextures(GL_TEXTURE_2D, 1, &texture);
    glTextureStorage2D(texture, 1, GL_RGBA8, 16384, 8192);
    assert_gl_error(GL_OUT_OF_MEMORY);
    glDeleteBuffers(1, &buffer);
    glTextureStorage2D(texture, 1, GL_RGBA8, 16384, 8192);
    assert_gl_error(GL_NO_ERROR);
    host_check_scene();
}

static void expect_room(const char *swap_limit, GLsizeiptr fits, GLsizeiptr too_large)
{
    group_file = "memory.swap.max";
    group_text = swap_limit;
    swap_size = 512 << 20;
    host_create_context();
    GLuint buffer;
    glCreateBuffers(1, &buffer);
    glNamedBufferData(buffer, too_large, NULL, GL_STATIC_DRAW);
    assert_gl_error(GL_OUT_OF_MEMORY);
    glNamedBufferData(buffer, fits, NULL, GL_STATIC_DRAW);
    assert_gl_error(GL_NO_ERROR);
}

static void a_cgroup_with_no_swap(void)
{
    expect_room("0\n", 200 << 20, 300 << 20);
}

static void a_cgroup_with_all_the_swap(void)
{
    expect_room("max\n", 700 << 20, 800 << 20);
}

/* System calls */

/* From now on, on this thread and those that it makes, the call fails if that argument has any of those bits. */
static void refuse(unsigned call, unsigned argument, unsigned bits, unsigned error)
{
    struct sock_filter filter[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, call, 0, 3),
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, args) + argument * sizeof(uint64_t)),
        BPF_JUMP(BPF_JMP | BPF_JSET | BPF_K, bits, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | error),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    struct sock_fprog program = {sizeof(filter) / sizeof(filter[0]), filter};
    assert_int_equal(prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0), 0);
    assert_int_equal(prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program), 0);
}

static void threads_refused(void)
{
    refuse(SYS_clone3, 1, ~0u, ENOSYS); /* so that the C library tries clone, whose flags a filter can see */
    refuse(SYS_clone, 0, CLONE_THREAD, EAGAIN);
    host_check_scene();
    host_check_scene();
    assert_int_equal(host_count_workers(), 0);
}

static void refuse_executable_memory(void)
{
    refuse(SYS_mprotect, 2, PROT_EXEC, EACCES);
    refuse(SYS_mmap, 2, PROT_EXEC, EACCES);
}

/* Only a machine that would have had the JIT misses it. */
static void expect_one_warning(void)
{
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2"))
        host_expect_line("refuses executable memory, so shaders will be interpreted");
#endif
}

static void executable_memory_refused(void)
{
    unsetenv("KILN_ISA");
    refuse_executable_memory();
    host_check_scene();
    host_check_scene();
    expect_one_warning();
}

/* Programs enter their sandbox once they have started up. Compiled and interpreted routines then meet in one draw. */
static void executable_memory_refused_later(void)
{
    static picture pixels;
    unsetenv("KILN_ISA");
    setenv("KILN_THREADS", "1", 1);
    host_create_context();
    glEnable(GL_BLEND);
    host_record_scene();
    glFinish();
    refuse_executable_memory();
    glDisable(GL_BLEND);
    host_record_scene();
    glReadPixels(0, 0, SCENE_SIZE, SCENE_SIZE, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    host_check_picture(pixels);
    host_check_scene();
    expect_one_warning();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        host_test(no_cpu_quota),
        host_test(a_quota_of_three_and_a_half_cpus),
        host_test(a_quota_of_half_a_cpu),
        host_test(storage_larger_than_the_machine),
        host_test(storage_larger_than_the_cgroup),
        host_test(a_cgroup_with_no_swap),
        host_test(a_cgroup_with_all_the_swap),
        host_test(threads_refused),
        host_test(executable_memory_refused),
        host_test(executable_memory_refused_later),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
