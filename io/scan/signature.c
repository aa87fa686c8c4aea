#include "io/scan/signature.h"

#include "io/scan/page.h"
#include "libcore/base/status.h"

#include <inttypes.h>
#include <string.h>

#define CONVERT "save it as TIFF, with ImageJ for example"
#define UNPACK "unpack it first"
#define DOWNLOAD "download the scan itself"
#define AT(offset, bytes) offset, bytes, sizeof(bytes) - 1

static const struct signature {
    size_t offset;
    const char *bytes;
    size_t length;
    const char *kind, *cure; /* NULL for TIFF */
} signatures[] = {
    {AT(0, "II*\0"), NULL, NULL},
    {AT(0, "MM\0*"), NULL, NULL},
    {AT(0, "II+\0"), NULL, NULL},
    {AT(0, "MM\0+"), NULL, NULL},
    {AT(0, "\x89PNG"), "a PNG image", CONVERT},
    {AT(0, "\xFF\xD8\xFF"), "a JPEG image", CONVERT},
    {AT(4, "jP  "), "a JPEG 2000 image", CONVERT},
    {AT(0, "GIF8"), "a GIF image", CONVERT},
    {AT(8, "WEBP"), "a WebP image", CONVERT},
    {AT(0, "BM"), "a BMP image", CONVERT},
    {AT(128, "DICM"), "a DICOM image", CONVERT},
    {AT(344, "n+1\0"), "a NIfTI volume", CONVERT},
    {AT(208, "MAP "), "an MRC volume", CONVERT},
    {AT(0, "NRRD"), "an NRRD volume", CONVERT},
    {AT(0, "# AmiraMesh"), "an Amira volume", CONVERT},
    {AT(0, "# Avizo"), "an Avizo volume", CONVERT},
    {AT(0, "\x89HDF"), "an HDF5 file", CONVERT},
    {AT(0, "\xD0\xCF\x11\xE0"), "an OLE container (as Zeiss .txm files are)", "export TIFF slices"},
    {AT(0, "\x93NUMPY"), "a NumPy array", "save it with tifffile.imwrite"},
    {AT(0, "ObjectType"), "a MetaImage header", "give the raw file that it names, with --raw"},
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
    {AT(0, "<VTKFile"), "a VTK file", "a .vti grid goes to voxhom-solve as it is"},
    {AT(0, "<?xml"), "an XML file", "a .vti grid goes to voxhom-solve as it is"},
};

static const struct signature *recognise(vh_input *input)
{
    char start[512];
    const size_t length =
        vh_input_read(input, 0, start, input->size < sizeof start ? input->size : sizeof start);
    for (size_t i = 0; i < sizeof signatures / sizeof *signatures; i++) {
        const struct signature *signature = &signatures[i];
        if (signature->offset + signature->length <= length &&
            memcmp(start + signature->offset, signature->bytes, signature->length) == 0)
            return signature;
    }
    return NULL;
}

bool vh_is_tiff(vh_input *input)
{
    const struct signature *signature = recognise(input);
    return signature && !signature->kind;
}

voxhom_status vh_expect_tiff(vh_input *input, voxhom_error *error)
{
    if (input->size == 0)
        return VH_FAIL(error, VOXHOM_BAD_DATA, "%s is empty; " VH_COPY_AGAIN, input->path);
    const struct signature *signature = recognise(input);
    if (input->fell_short)
        return vh_input_failure(input, 0, error);
    if (!signature)
        return VH_FAIL(error, VOXHOM_BAD_DATA,
                       "%s is not a TIFF file; if its %" PRIu64
                       " bytes are a raw volume, describe it with --raw NXxNYxNZ:TYPE",
                       input->path, input->size);
    if (signature->kind)
        return VH_FAIL(error, VOXHOM_BAD_DATA, "%s is %s, not a TIFF file; %s", input->path,
                       signature->kind, signature->cure);
    return VOXHOM_OK;
}
