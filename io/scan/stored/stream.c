#include "io/scan/stored/stream.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

enum {
    BUFFER = 1 << 16
};

struct vh_stream {
    vh_input input;
    vh_encoding encoding;
    vh_layout layout;
    uint64_t start, offset; /* in the file: of the data, and of what is not yet in the buffer */
    uint64_t place;         /* among the decoded bytes */
    z_stream zlib;          /* whose next_in and avail_in serve all encodings */
    bool is_at_checksum, is_damaged;
    int run, repeated; /* of RLE: bytes left, and their value or -1 */
    uint8_t buffer[BUFFER];
};

static bool refill(vh_stream *s)
{
    if (s->zlib.avail_in == 0) {
        s->zlib.next_in = s->buffer;
        s->zlib.avail_in = (uInt)vh_input_read(&s->input, s->offset, s->buffer, BUFFER);
        s->offset += s->zlib.avail_in;
    }
    return s->zlib.avail_in > 0;
}

/* -1 at the end. */
static int next_byte(vh_stream *s)
{
    if (!refill(s))
        return -1;
    s->zlib.avail_in--;
    return *s->zlib.next_in++;
}

/* A gzip file may have several members. Returns how many bytes it made. */
static size_t inflate_some(vh_stream *s, uint8_t *out, size_t bytes)
{
    if (s->is_at_checksum)
        inflateReset(&s->zlib);
    const bool has_input = refill(s);
    s->zlib.next_out = out;
    s->zlib.avail_out = (uInt)(bytes < 1 << 30 ? bytes : 1 << 30);
    const int outcome = inflate(&s->zlib, Z_NO_FLUSH);
    s->is_at_checksum = outcome == Z_STREAM_END;
    s->is_damaged |= outcome != Z_OK && !s->is_at_checksum && (has_input || outcome != Z_BUF_ERROR);
    return outcome == Z_OK || s->is_at_checksum ? (size_t)(s->zlib.next_out - out) : SIZE_MAX;
}

static size_t expand_run(vh_stream *s, uint8_t *out, size_t bytes)
{
    if (s->run == 0) {
        const int control = next_byte(s);
        s->run = control & 127;
        s->repeated = control > 127 ? -1 : next_byte(s);
        if (control < 0 || (control <= 127 && s->repeated < 0))
            return SIZE_MAX;
    }
    size_t done = 0;
    for (; done < bytes && s->run > 0; done++, s->run--) {
        const int value = s->repeated < 0 ? next_byte(s) : s->repeated;
        if (value < 0)
            return SIZE_MAX;
        out[done] = (uint8_t)value;
    }
    return done;
}

static size_t parse_number(vh_stream *s, uint8_t *out)
{
    char word[64], *end = NULL;
    size_t length = 0;
    int c = next_byte(s);
    while (c >= 0 && (c <= ' ' || c == ','))
        c = next_byte(s);
    for (; c > ' ' && c != ',' && length + 1 < sizeof word; c = next_byte(s))
        word[length++] = (char)c;
    word[length] = '\0';
    double value = strtod(word, &end);
    value = s->encoding == VH_SHARES ? round(255 * value) : value;
    const int bits = s->layout.bits, sign = s->layout.kind == VH_SIGNED;
    const bool fits = s->layout.kind == VH_FLOAT ||
                      (value == floor(value) && value >= -sign * ldexp(1, bits - 1) &&
                       value < ldexp(1, bits - sign));
    s->is_damaged |= *end || !fits;
    if (length == 0 || s->is_damaged)
        return SIZE_MAX;
    const float narrow = (float)value;
    const uint64_t whole = s->layout.kind == VH_FLOAT ? 0
                           : value < 0                ? (uint64_t)(int64_t)value
                                                      : (uint64_t)value;
    const size_t bytes = (size_t)bits / 8;
    memcpy(out,
           s->layout.kind != VH_FLOAT
               ? (const char *)&whole + (VH_HOST_IS_BIG_ENDIAN ? 8 - bytes : 0)
           : bits == 32 ? (const char *)&narrow
                        : (const char *)&value,
           bytes);
    return bytes;
}

static voxhom_status failure(vh_stream *s, voxhom_error *error)
{
    s->place = UINT64_MAX;
    if (s->input.failure)
        return vh_input_failure(&s->input, 0, error);
    if (s->is_damaged)
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "%s is corrupt before byte %" PRIu64 "; " VH_COPY_AGAIN, s->input.path,
                       vh_stream_offset(s));
    return VH_FAIL(error, VOXHOM_BAD_DATA,
                   "%s is truncated: it ends after %" PRIu64
                   " bytes, before the last of its values; " VH_COPY_AGAIN,
                   s->input.path, s->input.size);
}

static voxhom_status decode(vh_stream *s, uint8_t *out, size_t bytes, voxhom_error *error)
{
    for (size_t done = 0, made = 0; done < bytes; done += made) {
        made = s->encoding == VH_DEFLATED   ? inflate_some(s, out + done, bytes - done)
               : s->encoding == VH_BYTE_RLE ? expand_run(s, out + done, bytes - done)
                                            : parse_number(s, out + done);
        if (made == SIZE_MAX)
            return failure(s, error);
        s->place += made;
    }
    return VOXHOM_OK;
}

voxhom_status vh_stream_read(vh_stream *stream, uint64_t place, void *buffer, size_t bytes,
                             voxhom_error *error)
{
    if (stream->encoding == VH_PLAIN)
        return vh_input_read(&stream->input, stream->start + place, buffer, bytes) == bytes
                   ? VOXHOM_OK
                   : failure(stream, error);
    if (place < stream->place) {
        stream->offset = stream->start;
        stream->place = stream->zlib.avail_in = 0;
        stream->run = 0;
        stream->is_at_checksum = true;
        stream->is_damaged = false;
    }
    voxhom_status status = VOXHOM_OK;
    for (uint8_t unwanted[BUFFER]; !status && stream->place < place;)
        status = decode(stream, unwanted,
                        place - stream->place < BUFFER ? place - stream->place : BUFFER, error);
    return status ? status : decode(stream, buffer, bytes, error);
}

voxhom_status vh_stream_verify(vh_stream *stream, voxhom_error *error)
{
    for (uint8_t unwanted[BUFFER]; stream->encoding == VH_DEFLATED && !stream->is_at_checksum;
         stream->place = UINT64_MAX)
        if (inflate_some(stream, unwanted, BUFFER) == SIZE_MAX)
            return failure(stream, error);
    return VOXHOM_OK;
}

uint64_t vh_stream_offset(const vh_stream *stream)
{
    return stream->offset - stream->zlib.avail_in;
}

voxhom_status vh_stream_open(const char *path, uint64_t offset, vh_encoding encoding,
                             const vh_layout *layout, vh_stream **stream, voxhom_error *error)
{
    vh_stream *s = *stream = calloc(1, sizeof **stream);
    if (!s)
        return VH_SCAN_NO_MEMORY(error);
    s->encoding = encoding;
    s->start = s->offset = offset;
    if (layout)
        s->layout = *layout;
    const voxhom_status status = vh_input_open(&s->input, path, error);
    return status || inflateInit2(&s->zlib, 32 + MAX_WBITS) == Z_OK ? status
                                                                    : VH_SCAN_NO_MEMORY(error);
}

void vh_stream_close(vh_stream *stream)
{
    if (!stream)
        return;
    inflateEnd(&stream->zlib);
    vh_input_close(&stream->input);
    free(stream);
}
