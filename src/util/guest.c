#include "util/guest.h"

#include <link.h>

#ifndef __has_feature
#define __has_feature(name) 0
#endif

/* NOLINTNEXTLINE(bugprone-reserved-identifier) */
extern void __tsan_init(void) __attribute__((weak));
/* These nest, and cover reads as well. */
extern void AnnotateIgnoreWritesBegin(const char *file, int line) __attribute__((weak));
extern void AnnotateIgnoreWritesEnd(const char *file, int line) __attribute__((weak));

static int add_thread_data(struct dl_phdr_info *library, UNUSED size_t size, void *total)
{
    for (unsigned i = 0; i < library->dlpi_phnum; i++) {
        if (library->dlpi_phdr[i].p_type == PT_TLS)
            *(size_t *)total += library->dlpi_phdr[i].p_memsz + library->dlpi_phdr[i].p_align;
    }
    return 0;
}

size_t guest_stack_size(size_t usable)
{
    dl_iterate_phdr(add_thread_data, &usable);
    return usable;
}

bool guest_is_watched(void)
{
#if defined(__SANITIZE_THREAD__) || __has_feature(thread_sanitizer)
    return false;
#else
    return __tsan_init && AnnotateIgnoreWritesBegin && AnnotateIgnoreWritesEnd;
#endif
}

bool guest_hide(void)
{
    if (!guest_is_watched())
        return false;
    AnnotateIgnoreWritesBegin(__FILE__, __LINE__);
    return true;
}

void guest_reveal(const bool *hidden)
{
    if (*hidden)
        AnnotateIgnoreWritesEnd(__FILE__, __LINE__);
}
