#include "io/scan/formats/modules/dicom_file.h"

#include <dcmtk/config/osconfig.h>

#include <dcmtk/dcmdata/dccodec.h>
#include <dcmtk/dcmdata/dcrledrg.h>
#include <dcmtk/dcmdata/dctk.h>
#include <dcmtk/dcmjpeg/djdecode.h>
#include <dcmtk/dcmjpls/djdecode.h>

#include <cstdio>
#include <functional>
#include <stdexcept>
#include <string>

namespace
{

constexpr const char *copy_again = "; copy or export the scan again";

void check(const OFCondition &outcome)
{
    if (outcome == EC_MemoryExhausted)
        throw std::bad_alloc();
    if (outcome.bad())
        throw std::runtime_error(std::string("is truncated or corrupt: ") + outcome.text() +
                                 copy_again);
}

/* An enhanced file keeps its geometry in sequences. */
double number(DcmItem &item, const DcmTagKey &tag, unsigned long index = 0)
{
    OFString text;
    return item.findAndGetOFString(tag, text, index, OFTrue).good() ? OFStandard::atof(text.c_str())
                                                                    : 0;
}

int own_number(DcmItem &item, const DcmTagKey &tag, int otherwise)
{
    long value = 0;
    return item.findAndGetLongInt(tag, value).good() ? static_cast<int>(value) : otherwise;
}

std::string own_text(DcmItem &item, const DcmTagKey &tag)
{
    OFString text;
    item.findAndGetOFString(tag, text);
    return {text.c_str(), text.length()};
}

DcmElement *pixels_of(DcmDataset &data)
{
    DcmElement *pixels = nullptr;
    data.findAndGetElement(DCM_PixelData, pixels);
    return pixels;
}

vh_dicom_facts facts_of(DcmDataset &data)
{
    const DcmXfer syntax(data.getOriginalXfer());
    if (syntax.isEncapsulated() &&
        !DcmCodecList::canChangeCoding(syntax.getXfer(), EXS_LittleEndianExplicit))
        throw std::runtime_error(
            std::string("is compressed as ") + syntax.getXferName() +
            ", which is not read; export it uncompressed, or convert it with gdcmconv --raw");
    DcmElement *pixels = pixels_of(data);
    vh_dicom_facts facts{};
    facts.is_image = pixels != nullptr;
    if (!pixels && (data.tagExists(DCM_Rows) || !data.tagExists(DCM_DirectoryRecordSequence)) &&
        own_text(data, DCM_Modality) != "SR")
        throw std::runtime_error(std::string("is truncated, or no image: it has no Pixel Data") +
                                 copy_again);
    facts.columns = own_number(data, DCM_Columns, 0);
    facts.rows = own_number(data, DCM_Rows, 0);
    facts.samples = own_number(data, DCM_SamplesPerPixel, 1);
    facts.bits_allocated = own_number(data, DCM_BitsAllocated, 0);
    facts.bits_stored = own_number(data, DCM_BitsStored, facts.bits_allocated);
    facts.high_bit = own_number(data, DCM_HighBit, facts.bits_stored - 1);
    facts.frames = own_number(data, DCM_NumberOfFrames, 1);
    facts.is_signed = own_number(data, DCM_PixelRepresentation, 0) == 1;
    facts.is_planar = own_number(data, DCM_PlanarConfiguration, 0) == 1;
    facts.is_min_white = own_text(data, DCM_PhotometricInterpretation) == "MONOCHROME1";
    facts.is_rescaled =
        number(data, DCM_RescaleIntercept) != 0 ||
        (data.tagExists(DCM_RescaleSlope, OFTrue) && number(data, DCM_RescaleSlope) != 1);
    facts.is_lossy = syntax.isLossy();
    facts.stored_bytes = pixels && !syntax.isEncapsulated() ? pixels->getLength() : UINT64_MAX;
    facts.series_number = own_number(data, DCM_SeriesNumber, 0);
    facts.series = std::hash<std::string>{}(own_text(data, DCM_SeriesInstanceUID));
    facts.instance = own_number(data, DCM_InstanceNumber, 0);
    facts.slice_spacing = number(data, DCM_SpacingBetweenSlices);
    if (facts.slice_spacing == 0)
        facts.slice_spacing = number(data, DCM_SliceThickness);
    for (unsigned long i = 0; i < 6; i++) {
        facts.pixel_spacing[i % 2] = number(data, DCM_PixelSpacing, i % 2);
        facts.orientation[i] = number(data, DCM_ImageOrientationPatient, i);
    }
    return facts;
}

struct decoders {
    decoders()
    {
        OFLog::configure(OFLogger::OFF_LOG_LEVEL);
        DcmRLEDecoderRegistration::registerCodecs();
        DJDecoderRegistration::registerCodecs();
        DJLSDecoderRegistration::registerCodecs();
    }

    ~decoders()
    {
        DJLSDecoderRegistration::cleanup();
        DJDecoderRegistration::cleanup();
        DcmRLEDecoderRegistration::cleanup();
    }
};

/* Large values stay in the file until they are asked for. */
template <typename Work> voxhom_status with_file(const char *path, voxhom_error *error, Work work)
{
    voxhom_error unwanted;
    error = error ? error : &unwanted;
    try {
        static const decoders registered;
        DcmFileFormat file;
        check(file.loadFile(path, EXS_Unknown, EGL_noChange, 1024));
        work(*file.getDataset());
        return VOXHOM_OK;
    } catch (const std::bad_alloc &) {
        (void)std::snprintf(error->message, sizeof error->message,
                            "out of memory while reading %s; close other programs", path);
        return VOXHOM_NO_MEMORY;
    } catch (const std::exception &cause) {
        (void)std::snprintf(error->message, sizeof error->message, "%s %s", path, cause.what());
        return VOXHOM_BAD_DATA;
    }
}

} // namespace

voxhom_status vh_dicom_list(const char *path, vh_dicom_frame_taker take, void *context,
                            voxhom_error *error)
{
    return with_file(path, error, [&](DcmDataset &data) {
        const vh_dicom_facts facts = facts_of(data);
        const double bytes = 0.125 * facts.bits_allocated * facts.samples * facts.columns *
                             facts.rows * facts.frames;
        if (facts.is_image && (facts.frames < 1 || facts.frames > 1 << 20 ||
                               bytes > static_cast<double>(facts.stored_bytes)))
            throw std::runtime_error(
                std::string("is truncated: it has too few bytes for its size") + copy_again);
        for (int frame = 0; facts.is_image && frame < facts.frames; frame++) {
            DcmItem *item = nullptr;
            if (data.findAndGetSequenceItem(DCM_PerFrameFunctionalGroupsSequence, item, frame)
                    .bad())
                item = facts.frames == 1 ? &data : nullptr;
            const bool is_placed =
                item && item->tagExistsWithValue(DCM_ImagePositionPatient, OFTrue);
            double position[3] = {};
            for (unsigned long i = 0; is_placed && i < 3; i++)
                position[i] = number(*item, DCM_ImagePositionPatient, i);
            if (!take(context, &facts, frame, is_placed ? position : nullptr))
                throw std::bad_alloc();
        }
    });
}

voxhom_status vh_dicom_decode(const char *path, int frame, void *values, size_t bytes,
                              vh_dicom_facts *facts, voxhom_error *error)
{
    return with_file(path, error, [&](DcmDataset &data) {
        *facts = facts_of(data);
        DcmElement *pixels = pixels_of(data);
        Uint32 fragment = 0, size = 0;
        OFString model;
        check(pixels ? pixels->getUncompressedFrameSize(&data, size) : EC_TagNotFound);
        check(size == bytes ? EC_Normal : EC_CorruptedData);
        check(pixels->getUncompressedFrame(&data, static_cast<Uint32>(frame), fragment, values,
                                           size + size % 2, model));
    });
}
