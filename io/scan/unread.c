#include "io/scan/unread.h"
#include "io/scan/stored/companions.h"

#include <inttypes.h>
#include <string.h>

#define CONVERT "save it as TIFF, with ImageJ for example"
#define UNPACK "unpack it first"
#define DOWNLOAD "download the scan itself"
#define SCANCO                                                                                     \
    "export it as DICOM or TIFF with Scanco's software, or as .mha with ITK's Scanco reader"
#define AT(offset, bytes) offset, bytes, sizeof(bytes) - 1
#define NAMED(extensions) 0, extensions, 0

static const struct signature {
    size_t offset;
    const char *bytes; /* with a length of 0, extensions */
    size_t length;
    const char *kind, *cure;
} signatures[] = {
    {NAMED(".txrm|.xrm"), "a ZEISS Xradia file of projections",
     "reconstruct it, and export TIFF slices"},
    {NAMED(".txm"), "a ZEISS Xradia .txm volume",
     "export TIFF slices with the Scout-and-Scan Reconstructor, XMController or Dragonfly"},
    {NAMED(".isq|.isq;1"), "a Scanco .isq volume", SCANCO},
    {NAMED(".aim|.aim;1"), "a Scanco .aim volume", SCANCO},
    {AT(0, "CTDATA-HEADER"), "a Scanco .isq volume", SCANCO},
    {AT(0, "AIMDATA_V"), "a Scanco .aim volume", SCANCO},
    {NAMED(".vgl"), "a VGStudio project", "give its .vgi, or export the volume as slices"},
    {NAMED(".npz"), "an archive of NumPy arrays", "save the one array with numpy.save"},
    {AT(0, "\xD0\xCF\x11\xE0"), "an OLE container (as ZEISS .txm files are)", "export TIFF slices"},
    {AT(4, "jP  "), "a JPEG 2000 image", CONVERT},
    {AT(0, "GIF8"), "a GIF image", CONVERT},
    {AT(8, "WEBP"), "a WebP image", CONVERT},
    {AT(208, "MAP "), "an MRC volume", CONVERT},
    {AT(0, "PK\3\4"), "a ZIP archive", UNPACK},
    {AT(0, "PK\5\6"), "an empty ZIP archive", DOWNLOAD},
    {AT(0, "\x1F\x8B\x08"), "a gzip archive", UNPACK},
    {AT(0, "BZh"), "a bzip2 archive", UNPACK},
    {AT(0, "\3757zXZ"), "an xz archive", UNPACK},
    {AT(0, "\x28\xB5\x2F\xFD"), "a Zstandard archive", UNPACK},
    {AT(0, "7z\xBC\xAF"), "a 7-Zip archive", UNPACK},
    {AT(0, "Rar!"), "a RAR archive", UNPACK},
    {AT(257, "ustar"), "a tar archive", UNPACK},
    {AT(0, "%PDF"), "a PDF document", "give the scan itself"},
    {AT(0, "version https://git-lfs"), "a Git LFS pointer", "fetch the scan with 'git lfs pull'"},
    {AT(0, "<!DOCTYPE html"), "a web page", DOWNLOAD},
    {AT(0, "<!doctype html"), "a web page", DOWNLOAD},
    {AT(0, "<html"), "a web page", DOWNLOAD},
};

static const struct signature *recognise(vh_input *input)
{
    char start[VH_SIGNATURE_BYTES];
    const size_t length =
        vh_input_read(input, 0, start, input->size < sizeof start ? input->size : sizeof start);
    for (size_t i = 0; i < sizeof signatures / sizeof *signatures; i++) {
        const struct signature *known = &signatures[i];
        if (known->length == 0
                ? vh_has_extension(input->path, known->bytes)
                : known->offset + known->length <= length &&
                      memcmp(start + known->offset, known->bytes, known->length) == 0)
            return known;
    }
    return NULL;
}

bool vh_is_unread(const char *path)
{
    vh_input input;
    if (vh_input_open(&input, path, NULL))
        return true;
    const struct signature *known = recognise(&input);
    vh_input_close(&input);
    return input.size == 0 || (known && *known->bytes != '\x1F');
}

voxhom_status vh_refuse_unread(const char *path, voxhom_error *error)
{
    vh_input input;
    const voxhom_status status = vh_input_open(&input, path, error);
    if (status)
        return status;
    const struct signature *known = recognise(&input);
    vh_input_close(&input);
    if (input.size == 0)
        return VH_FAIL(error, VOXHOM_BAD_DATA, "%s is empty; " VH_COPY_AGAIN, path);
    if (input.fell_short)
        return vh_input_failure(&input, 0, error);
    if (known)
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "%s is %s, not a TIFF file or another that can be read; %s", path,
                       known->kind, known->cure);
    return VH_FAIL(error, VOXHOM_BAD_DATA,
                   "%s is not a TIFF file or another that can be read; if its %" PRIu64
                   " bytes are a raw volume, describe it with --raw NXxNYxNZ:TYPE",
                   path, input.size);
}
