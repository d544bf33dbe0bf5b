#include "winsys/shared_memory.h"

#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

int shared_memory_create(struct shared_memory *memory, size_t size)
{
    /* Growing a file past this limit raises a signal that ends the program. */
    struct rlimit limit;
    if (getrlimit(RLIMIT_FSIZE, &limit) == 0 && size > limit.rlim_cur)
        return -1;
    int file = memfd_create("kiln", MFD_CLOEXEC);
    if (file < 0)
        return -1;
    void *data =
        ftruncate(file, (off_t)size) == 0 ? mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0) : MAP_FAILED;
    if (data == MAP_FAILED) {
        close(file);
        return -1;
    }
    *memory = (struct shared_memory){data, size};
    return file;
}

void shared_memory_free(struct shared_memory *memory)
{
    if (memory->data)
        munmap(memory->data, memory->size);
    *memory = (struct shared_memory){0};
}
