#include "io/scan/formats/tiff/handle.h"

#include "io/scan/notes.h"
#include "io/scan/page.h"

#include <errno.h>
#include <inttypes.h>
#include <pthread.h>
#include <string.h>
#include <unistd.h>

/* ---- Complaints ---- */

static const char *const no_memory[] = {"ut of memory", "No space for", "to allocate", NULL};

static bool mentions(const char *text, const char *const *words)
{
    while (*words && !strstr(text, *words))
        words++;
    return *words != NULL;
}

/* Ordinary directories draw complaints about tags that do not matter, while the decoders often
 * just warn about data that they cannot decode. */
static bool means_damage(const vh_tiff_handle *handle, const char *complaint, bool is_error)
{
    static const char *const vital_tags[] = {"Predictor", "SampleFormat", "FillOrder", NULL};
    static const char *const quirks[] = {"Old-style LZW",
                                         "old-style JPEG",
                                         "progressive mode",
                                         "exceeds expected dimensions",
                                         "ubsampling",
                                         "Unexpected version",
                                         NULL};
    if (!handle->is_decoding)
        return mentions(complaint, vital_tags) || mentions(complaint, no_memory);
    return is_error || !mentions(complaint, quirks);
}

__attribute__((format(printf, 3, 0))) static void record(vh_tiff_handle *handle, bool is_error,
                                                         const char *format, va_list arguments)
{
    if (!handle || handle->is_damaged)
        return;
    char complaint[sizeof handle->complaint];
    (void)vsnprintf(complaint, sizeof complaint, format, arguments);
    handle->is_damaged = means_damage(handle, complaint, is_error);
    if (handle->is_damaged || is_error)
        memcpy(handle->complaint, complaint, sizeof complaint);
}

bool vh_tiff_handle_reject(vh_tiff_handle *handle, const char *complaint)
{
    (void)snprintf(handle->complaint, sizeof handle->complaint, "%s", complaint);
    handle->is_damaged = true;
    return false;
}

bool vh_tiff_handle_is_sound(const vh_tiff_handle *handle)
{
    /* libtiff takes a link to the next directory that it cannot read for the end of the stack. */
    return !handle->is_damaged && !handle->file->fell_short;
}

voxhom_status vh_tiff_handle_failure(const vh_tiff_handle *handle, int64_t page,
                                     voxhom_error *error)
{
    if (handle->file->fell_short)
        return vh_input_failure(handle->file, page, error);
    if (mentions(handle->complaint, no_memory))
        return VH_SCAN_NO_MEMORY(error);
    return VH_FAIL(error, VOXHOM_BAD_DATA,
                   "%s is corrupt at page %" PRId64 " (counting from 0): %s; " VH_COPY_AGAIN,
                   handle->file->path, page,
                   *handle->complaint ? handle->complaint : "its directory cannot be read");
}

/* ---- The file, as libtiff sees it ---- */

static tmsize_t read_bytes(thandle_t client, void *buffer, tmsize_t bytes)
{
    vh_tiff_handle *handle = client;
    const size_t done = vh_input_read(handle->file, handle->position, buffer, (size_t)bytes);
    handle->position += done;
    return (tmsize_t)done;
}

static tmsize_t write_bytes(thandle_t client, void *buffer, tmsize_t bytes)
{
    vh_tiff_handle *handle = client;
    vh_input *file = handle->file;
    tmsize_t done = 0;
    while (done < bytes && !file->failure) {
        const ssize_t put = pwrite(file->descriptor, (char *)buffer + done, (size_t)(bytes - done),
                                   (off_t)handle->position);
        if (put > 0) {
            done += put;
            handle->position += (uint64_t)put;
        } else if (put == 0 || errno != EINTR) {
            file->failure = put ? errno : ENOSPC;
        }
    }
    if (handle->position > file->size)
        file->size = handle->position;
    return done;
}

static toff_t seek(thandle_t client, toff_t offset, int whence)
{
    vh_tiff_handle *handle = client;
    if (whence != SEEK_SET)
        offset += whence == SEEK_END ? handle->file->size : handle->position;
    return handle->position = offset;
}

static toff_t file_size(thandle_t client)
{
    return ((vh_tiff_handle *)client)->file->size;
}

static int leave_open(thandle_t client)
{
    (void)client;
    return 0;
}

/* ---- Opening ---- */

#if TIFFLIB_VERSION >= 20221213 /* 4.5, whose handles have handlers of their own */

__attribute__((format(printf, 4, 0))) static int
on_error(TIFF *tiff, void *handle, const char *module, const char *format, va_list arguments)
{
    (void)tiff, (void)module;
    record(handle, true, format, arguments);
    return 1;
}

__attribute__((format(printf, 4, 0))) static int
on_warning(TIFF *tiff, void *handle, const char *module, const char *format, va_list arguments)
{
    (void)tiff, (void)module;
    record(handle, false, format, arguments);
    return 1;
}

/* A few complaints come without a handle, and go to the handlers of the process. */
static void silence_libtiff(void)
{
    TIFFSetErrorHandler(NULL);
    TIFFSetWarningHandler(NULL);
}

static TIFF *open_client(vh_tiff_handle *handle, const char *mode)
{
    TIFFOpenOptions *options = TIFFOpenOptionsAlloc();
    if (!options) {
        vh_tiff_handle_reject(handle, "out of memory");
        return NULL;
    }
    TIFFOpenOptionsSetErrorHandlerExtR(options, on_error, handle);
    TIFFOpenOptionsSetWarningHandlerExtR(options, on_warning, handle);
    TIFF *tiff = TIFFClientOpenExt("TIFF", mode, handle, read_bytes, write_bytes, seek, leave_open,
                                   file_size, NULL, NULL, options);
    TIFFOpenOptionsFree(options);
    return tiff;
}

#else
/* The handlers serve the whole process, which must open no TIFF except through this file. */

__attribute__((format(printf, 3, 0))) static void on_error(thandle_t handle, const char *module,
                                                           const char *format, va_list arguments)
{
    (void)module;
    record(handle, true, format, arguments);
}

__attribute__((format(printf, 3, 0))) static void on_warning(thandle_t handle, const char *module,
                                                             const char *format, va_list arguments)
{
    (void)module;
    record(handle, false, format, arguments);
}

static void silence_libtiff(void)
{
    TIFFSetErrorHandler(NULL);
    TIFFSetWarningHandler(NULL);
    TIFFSetErrorHandlerExt(on_error);
    TIFFSetWarningHandlerExt(on_warning);
}

static TIFF *open_client(vh_tiff_handle *handle, const char *mode)
{
    return TIFFClientOpen("TIFF", mode, handle, read_bytes, write_bytes, seek, leave_open,
                          file_size, NULL, NULL);
}

#endif

bool vh_tiff_handle_open(vh_tiff_handle *handle, vh_input *file, const char *mode)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    (void)pthread_once(&once, silence_libtiff);
    *handle = (vh_tiff_handle){.file = file};
    handle->tiff = open_client(handle, mode);
    return handle->tiff != NULL;
}

void vh_tiff_handle_close(vh_tiff_handle *handle)
{
    if (handle->tiff)
        TIFFClose(handle->tiff);
    handle->tiff = NULL;
}
