#include "io/vtk/image_writer.h"
#include "io/vtk/names.h"
#include "libcore/base/status.h"

#include <vtkDoubleArray.h>
#include <vtkFieldData.h>
#include <vtkImageData.h>
#include <vtkIntArray.h>
#include <vtkLZ4DataCompressor.h>
#include <vtkNew.h>
#include <vtkStringArray.h>
#include <vtkXMLImageDataWriter.h>
#include <vtkXMLUtilities.h>

#include <libdeflate.h>
#include <omp.h>

#include <algorithm>
#include <cerrno>
#include <fstream>
#include <memory>
#include <sstream>
#include <system_error>
#include <vector>

namespace
{

constexpr size_t block_bytes = 128 << 10, gathered_bytes = 8 * block_bytes;
constexpr int most_threads = 8;

int vtk_type(voxhom_type type)
{
    if (type == VOXHOM_UINT8 || type == VOXHOM_UINT16)
        return type == VOXHOM_UINT8 ? VTK_UNSIGNED_CHAR : VTK_UNSIGNED_SHORT;
    return type == VOXHOM_FLOAT32 ? VTK_FLOAT : VTK_DOUBLE;
}

/* As an array of character codes, which no text can break out of. */
void add_text(vtkFieldData *data, const char *name, const char *text)
{
    vtkNew<vtkStringArray> array;
    array->SetName(name);
    array->InsertNextValue(text);
    data->AddArray(array);
}

void add_numbers(vtkFieldData *data, const char *name, const double *values, int count)
{
    vtkNew<vtkDoubleArray> array;
    array->SetName(name);
    for (int i = 0; i < count; i++)
        array->InsertNextValue(values[i]);
    data->AddArray(array);
}

void fill_field_data(vtkFieldData *data, const vh_image_layout &layout)
{
    vtkNew<vtkIntArray> version;
    version->SetName(VH_VERSION_DATUM);
    version->InsertNextValue(
        layout.has_many_labels || layout.header->grey_values ? VH_NEWEST_FORMAT : VH_FIRST_FORMAT);
    data->AddArray(version);
    add_text(data, VH_UNIT_DATUM, vh_length_unit(layout.header));
    if (layout.header->history)
        add_text(data, VH_HISTORY_DATUM, layout.header->history);
    for (const vh_field_datum *datum = layout.data; datum && datum->name; datum++) {
        if (datum->text) {
            add_text(data, datum->name, datum->text);
            continue;
        }
        add_numbers(data, datum->name, datum->values, datum->count);
    }
    if (layout.header->grey_values)
        add_numbers(data, VH_GREY_DATUM, layout.header->grey_values, layout.header->grey_count);
}

/* VTK's writer, driven step by step, as its Write() wants every array whole in memory. */
class xml_writer : public vtkXMLImageDataWriter
{
  public:
    static xml_writer *New()
    {
        auto *made = new xml_writer;
        made->InitializeObjectBase();
        return made;
    }

    void write_head(std::ostream &stream, const vh_image_layout &layout)
    {
        start(stream, layout, "ImageData");
        stream << ">\n";
        WriteFieldData(vtkIndent(4));
        start_piece(layout, layout.slab);
        stream << ">\n";
        list_arrays(layout, "");
        stream << "    </Piece>\n  </ImageData>\n";
        /* With a recent Expat, ParaView 5.11 finds the appended data only if a 4096-byte buffer of
         * its reader ends within the tag, some 18 bytes after its start. */
        const std::streamoff tag_at = stream.tellp() + std::streamoff(3);
        stream << std::string(static_cast<size_t>(4095 - (tag_at + 17) % 4096), ' ') << '\n';
        StartAppendedData();
    }

    /* Enters the stream's position as that of an array; the one past the last is the checksums. */
    void mark(size_t array)
    {
        vtkTypeInt64 offset = 0;
        WriteAppendedDataOffset(gaps[array], offset,
                                array + 1 < gaps.size() ? "offset" : VH_CHECKSUM_ATTRIBUTE);
    }

    void write_tail()
    {
        EndAppendedData();
        EndFile();
    }

    void write_index(std::ostream &stream, const vh_image_layout &layout, const char *const *pieces,
                     int ranks)
    {
        start(stream, layout, "PImageData");
        stream << " GhostLevel=\"0\">\n";
        WriteFieldData(vtkIndent(4));
        list_arrays(layout, "P");
        for (int rank = 0; rank < ranks; rank++) {
            start_piece(layout, vh_slab_of(layout.header->size[2], rank, ranks));
            stream << " Source=\"";
            vtkXMLUtilities::EncodeString(pieces[rank], VTK_ENCODING_NONE, stream,
                                          VTK_ENCODING_NONE, 1);
            stream << "\"/>\n";
        }
        stream << "  </PImageData>\n";
        EndFile();
    }

  protected:
    const char *GetDataSetName() override
    {
        return kind;
    }

  private:
    const char *kind = "ImageData";
    std::vector<vtkTypeInt64> gaps; /* in the XML, for the offsets */

    static std::vector<int> extent_of(const vh_image_layout &layout, vh_slab slab)
    {
        const int64_t *size = layout.header->size;
        return {0,
                static_cast<int>(size[0]),
                0,
                static_cast<int>(size[1]),
                static_cast<int>(slab.first),
                static_cast<int>(slab.first + slab.count)};
    }

    void start(std::ostream &stream, const vh_image_layout &layout, const char *element)
    {
        std::vector<int> extent = extent_of(layout, layout.slab);
        vtkNew<vtkImageData> image;
        image->SetExtent(extent.data());
        image->SetSpacing(layout.header->voxel_size);
        image->SetOrigin(layout.header->origin);
        fill_field_data(image->GetFieldData(), layout);
        SetInputData(image);
        SetWriteExtent(extent.data());
        SetHeaderTypeToUInt64();
        SetCompressorTypeToLZ4();
        SetEncodeAppendedData(0);
        SetDataModeToAscii(); /* for the field data alone */
        kind = element;
        Stream = &stream;
        OpenStream();
        StartFile();
        stream << "  <" << element;
        WritePrimaryElementAttributes(stream, vtkIndent(2));
    }

    void start_piece(const vh_image_layout &layout, vh_slab slab)
    {
        *Stream << "    <Piece";
        WriteVectorAttribute("Extent", 6, extent_of(layout, slab).data());
    }

    void list_arrays(const vh_image_layout &layout, const char *prefix)
    {
        *Stream << "      <" << prefix << "CellData";
        if (layout.scalars)
            WriteStringAttribute("Scalars", layout.scalars);
        if (layout.vectors)
            WriteStringAttribute("Vectors", layout.vectors);
        *Stream << ">\n";
        gaps.resize(static_cast<size_t>(layout.array_count) + 1);
        for (int i = 0; i < layout.array_count; i++) {
            *Stream << "        <" << prefix << "DataArray";
            WriteWordTypeAttribute("type", vtk_type(layout.arrays[i].type));
            WriteStringAttribute("Name", layout.arrays[i].name);
            WriteScalarAttribute("NumberOfComponents", layout.arrays[i].components);
            if (!*prefix) {
                WriteStringAttribute("format", "appended");
                gaps[i] = ReserveAttributeSpace("offset");
                if (i == 0)
                    gaps.back() = ReserveAttributeSpace(VH_CHECKSUM_ATTRIBUTE);
            }
            *Stream << "/>\n";
        }
        *Stream << "      </" << prefix << "CellData>\n";
    }
};

/* Runs steps whose stream throws, and words the failure. */
template <class Steps> voxhom_status guarded(vh_output *output, voxhom_error *error, Steps steps)
{
    try {
        vtkObject::GlobalWarningDisplayOff();
        errno = 0;
        steps();
        return VOXHOM_OK;
    } catch (const std::bad_alloc &) {
        return VH_FAIL(error, VOXHOM_NO_MEMORY, "out of memory while writing %s",
                       vh_output_name(output));
    } catch (const std::exception &) {
        return vh_output_failed(output, errno, error);
    }
}

void open_draft(std::ofstream &stream, const vh_output *output)
{
    stream.exceptions(std::ios::failbit | std::ios::badbit);
    /* The draft is there, and empty. Were it truncated, ext4 would flush it when it is closed. */
    stream.open(vh_output_draft(output), std::ios::binary | std::ios::in);
}

} // namespace

/* An array is a table (number of blocks, their size, the last one's if it is shorter, and each
 * one's compressed size), then the blocks. */
struct vh_image_writer {
    vh_output *output;
    std::ofstream stream;
    vtkNew<xml_writer> xml;
    vtkNew<vtkLZ4DataCompressor> compressor;
    std::vector<uint64_t> array_bytes;
    uint64_t label_slice_bytes;
    std::vector<uint32_t> checksums;
    std::string raised_start;
    bool is_raised = false;

    size_t array = 0;  /* the one being written */
    uint64_t done = 0; /* bytes of it */
    std::vector<uint64_t> table;
    std::streampos table_at;
    std::vector<unsigned char> pending, packed;

    vh_image_writer(vh_output *to, const vh_image_layout &layout)
        : output(to), checksums(static_cast<size_t>(layout.slab.count))
    {
        const int64_t *size = layout.header->size;
        for (int i = 0; i < layout.array_count; i++)
            array_bytes.push_back(
                size[0] * size[1] * layout.slab.count * layout.arrays[i].components *
                vtkAbstractArray::GetDataTypeSize(vtk_type(layout.arrays[i].type)));
        label_slice_bytes = array_bytes[0] / checksums.size();
        compressor->SetAccelerationLevel(8);
        pending.reserve(gathered_bytes);
        packed.resize(most_threads * compressor->GetMaximumCompressionSpace(block_bytes));
        open_draft(stream, output);
        xml->write_head(stream, layout);
        if (layout.arrays[0].type == VOXHOM_UINT16 && !layout.header->grey_values)
            raised_start = start_of_raised(layout);
    }

    /* The version is the first array in the file, and as long in any version. */
    static std::string start_of_raised(vh_image_layout layout)
    {
        std::ostringstream head;
        layout.has_many_labels = true;
        vtkNew<xml_writer>()->write_head(head, layout);
        return head.str().substr(0, head.str().find("</DataArray>"));
    }

    void put(const void *data, size_t bytes)
    {
        stream.write(static_cast<const char *>(data), static_cast<std::streamsize>(bytes));
    }

    void start_array()
    {
        const uint64_t bytes = array_bytes.at(array);
        table = {(bytes + block_bytes - 1) / block_bytes, block_bytes, bytes % block_bytes};
        xml->mark(array);
        table_at = stream.tellp();
        stream.seekp(static_cast<std::streamoff>((3 + table[0]) * sizeof(uint64_t)), std::ios::cur);
    }

    /* A thread writes its block while the others compress theirs. */
    void put_blocks(const unsigned char *data, size_t bytes)
    {
        const size_t blocks = (bytes + block_bytes - 1) / block_bytes,
                     room = packed.size() / most_threads;
        const size_t first = table.size();
        table.resize(first + blocks);
        std::exception_ptr failure;
        int cause = 0;
#pragma omp parallel for ordered schedule(dynamic) if (blocks > 1)                                 \
    num_threads(std::min(omp_get_max_threads(), most_threads))
        for (size_t i = 0; i < blocks; i++) {
            unsigned char *own = &packed[static_cast<size_t>(omp_get_thread_num()) * room];
            table[first + i] = compressor->Compress(
                data + i * block_bytes, std::min(block_bytes, bytes - i * block_bytes), own, room);
#pragma omp ordered
            try {
                if (!failure)
                    put(own, table[first + i]);
            } catch (const std::exception &) {
                failure = std::current_exception();
                cause = errno;
            }
        }
        errno = cause;
        if (failure)
            std::rethrow_exception(failure);
    }

    void finish_array()
    {
        const std::streampos end = stream.tellp();
        stream.seekp(table_at);
        put(table.data(), table.size() * sizeof(uint64_t));
        stream.seekp(end);
        done = 0;
        if (++array < array_bytes.size())
            return;
        xml->mark(array);
        put(checksums.data(), checksums.size() * sizeof(uint32_t));
        xml->write_tail();
        if (is_raised) {
            stream.seekp(0);
            put(raised_start.data(), raised_start.size());
        }
        stream.close();
    }

    void add(const unsigned char *data, size_t bytes)
    {
        while (bytes > 0) {
            if (done == 0)
                start_array();
            uint64_t part = std::min<uint64_t>(bytes, array_bytes[array] - done);
            if (array == 0)
                part = std::min(part, label_slice_bytes - done % label_slice_bytes);
            /* Large pieces need no copy, but for what fills up the blocks at their ends. */
            const bool is_large = part >= gathered_bytes / 2,
                       is_direct = is_large && pending.empty();
            part =
                is_direct
                    ? part / block_bytes * block_bytes
                    : std::min<uint64_t>(part, is_large ? block_bytes - pending.size() % block_bytes
                                                        : gathered_bytes - pending.size());
            if (array == 0) {
                uint32_t &checksum = checksums[done / label_slice_bytes];
                checksum = libdeflate_crc32(checksum, data, part);
            }
            if (is_direct)
                put_blocks(data, part);
            else
                pending.insert(pending.end(), data, data + part);
            data += part;
            bytes -= part;
            done += part;
            if (is_large || pending.size() == gathered_bytes || done == array_bytes[array]) {
                put_blocks(pending.data(), pending.size());
                pending.clear();
            }
            if (done == array_bytes[array])
                finish_array();
        }
    }
};

voxhom_status vh_image_writer_open(vh_output *output, const vh_image_layout *layout,
                                   vh_image_writer **writer, voxhom_error *error)
{
    *writer = nullptr;
    return guarded(output, error, [&] { *writer = new vh_image_writer(output, *layout); });
}

voxhom_status vh_image_writer_add(vh_image_writer *writer, const void *values, size_t bytes,
                                  voxhom_error *error)
{
    return guarded(writer->output, error,
                   [&] { writer->add(static_cast<const unsigned char *>(values), bytes); });
}

void vh_image_writer_raise_version(vh_image_writer *writer)
{
    writer->is_raised = true;
}

void vh_image_writer_close(vh_image_writer *writer)
{
    delete writer;
}

voxhom_status vh_write_image_index(vh_output *output, const vh_image_layout *layout,
                                   const char *const *pieces, int ranks, voxhom_error *error)
{
    return guarded(output, error, [&] {
        vh_image_layout whole = *layout;
        whole.slab = {0, layout->header->size[2]};
        std::ofstream stream;
        open_draft(stream, output);
        vtkNew<xml_writer> xml;
        xml->write_index(stream, whole, pieces, ranks);
        stream.close();
    });
}
