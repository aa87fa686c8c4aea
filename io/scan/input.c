#include "io/scan/input.h"

#include "libcore/base/status.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

voxhom_status vh_input_open(vh_input *input, const char *path, voxhom_error *error)
{
    /* Without O_NONBLOCK, a named pipe would wait for its writer instead of being refused. */
    *input = (vh_input){.path = path, .descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK)};
    if (input->descriptor < 0)
        return VH_FAIL(error, VOXHOM_IO_FAILED, "cannot open %s: %s; check its %s", path,
                       strerror(errno), errno == EACCES ? "permissions" : "name and folder");
    struct stat facts;
    if (fstat(input->descriptor, &facts) != 0 || !S_ISREG(facts.st_mode)) {
        vh_input_close(input);
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "%s is not a regular file; a scan cannot come from a pipe or a device, and "
                       "a folder of slices must be given alone and without --raw",
                       path);
    }
    input->size = (uint64_t)facts.st_size;
    return VOXHOM_OK;
}

void vh_input_close(vh_input *input)
{
    (void)close(input->descriptor);
    input->descriptor = -1;
}

size_t vh_input_read(vh_input *input, uint64_t offset, void *buffer, size_t bytes)
{
    size_t done = 0;
    while (done < bytes && offset < input->size) {
        const ssize_t got =
            pread(input->descriptor, (char *)buffer + done, bytes - done, (off_t)(offset + done));
        if (got < 0 && errno == EINTR)
            continue;
        if (got < 0)
            input->failure = errno;
        if (got <= 0)
            break;
        done += (size_t)got;
    }
    input->fell_short |= done < bytes;
    return done;
}

voxhom_status vh_input_failure(const vh_input *input, int64_t page, voxhom_error *error)
{
    if (input->failure)
        return VH_FAIL(error, VOXHOM_IO_FAILED,
                       "cannot read page %" PRId64 " (counting from 0) of %s: %s; check the disk",
                       page, input->path, strerror(input->failure));
    return VH_FAIL(error, VOXHOM_BAD_DATA,
                   "%s is truncated: it ends after %" PRIu64 " bytes, and page %" PRId64
                   " (counting from 0) is incomplete; " VH_COPY_AGAIN,
                   input->path, input->size, page);
}

uint64_t vh_load_number(const void *bytes, int count, bool is_big_endian)
{
    uint64_t value = 0;
    for (int i = 0; i < count; i++)
        value = value << 8 | ((const uint8_t *)bytes)[is_big_endian ? i : count - 1 - i];
    return value;
}
