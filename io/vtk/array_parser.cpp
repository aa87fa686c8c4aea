#include "io/vtk/array_parser.hpp"

#include <vtkInputStream.h>
#include <vtkLZ4DataCompressor.h>
#include <vtkLZMADataCompressor.h>
#include <vtkSmartPointer.h>
#include <vtkZLibDataCompressor.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <sys/stat.h>

std::string vh_attribute(vtkXMLDataElement *element, const char *name)
{
    const char *value = element->GetAttribute(name);
    return value ? value : "";
}

vh_array_parser *vh_array_parser::New()
{
    auto *made = new vh_array_parser;
    made->InitializeObjectBase();
    return made;
}

/* A recent Expat may put off the AppendedData tag, and an unpatched VTK then feeds it the data. */
int vh_array_parser::ParsingComplete()
{
    return AppendedDataMatched == static_cast<int>(strlen("<AppendedData")) ||
           vtkXMLDataParser::ParsingComplete();
}

void vh_array_parser::check_ends(const char *path)
{
    struct stat status = {};
    const bool exists = stat(path, &status) == 0;
    if (exists && !S_ISREG(status.st_mode))
        throw vh_bad_file("is a folder, a pipe or a device; give a .vti file");
    if (exists)
        file.open(path, std::ios::binary);
    if (!file.is_open())
        throw vh_bad_file(std::string("cannot be read: ") + strerror(errno) +
                          "; check its name and permissions");
    identity = {static_cast<int64_t>(status.st_ino), status.st_size, status.st_mtim.tv_sec,
                status.st_mtim.tv_nsec};
    const std::streamoff length = std::min<std::streamoff>(status.st_size, 16384);
    std::string head(static_cast<size_t>(length), '\0'), tail = head;
    file.read(head.data(), length).seekg(-length, std::ios::end).read(tail.data(), length).seekg(0);
    vh_require(length > 0 && file, "it is empty");
    if (head.rfind("# vtk DataFile", 0) == 0)
        throw vh_bad_file("is in VTK's legacy format; save it as .vti, in ParaView for instance");
    if (head.rfind("\xFF\xFE", 0) == 0 || head.rfind("\xFE\xFF", 0) == 0)
        throw vh_bad_file("is UTF-16 text, which VTK cannot read; save it as UTF-8");
    if (head.find("<VTKFile") == std::string::npos)
        throw vh_bad_file("is not a grid (VTK XML ImageData, .vti); voxhom-tiff2grid makes one "
                          "from a scan");
    const size_t end = tail.rfind("</VTKFile");
    vh_require(end != std::string::npos && tail.find('>', end) != std::string::npos,
               "its end is missing");
    data_end = status.st_size - length + std::min(end, tail.rfind("</AppendedData"));
}

void vh_array_parser::choose_compressor(const std::string &name)
{
    if (name == "vtkLZ4DataCompressor")
        SetCompressor(vtkSmartPointer<vtkLZ4DataCompressor>::New());
    else if (name == "vtkZLibDataCompressor")
        SetCompressor(vtkSmartPointer<vtkZLibDataCompressor>::New());
    else if (name == "vtkLZMADataCompressor")
        SetCompressor(vtkSmartPointer<vtkLZMADataCompressor>::New());
    else
        vh_require(name.empty(), "it names an unknown compressor");
}

vtkXMLDataElement *vh_array_parser::open(const char *path)
{
    check_ends(path);
    SetStream(&file);
    SetIgnoreCharacterData(1); /* inline arrays are read from the file, not kept */
    /* vtkXMLDataParser::Parse would look at the root even where there is none. */
    // NOLINTNEXTLINE(bugprone-parent-virtual-call)
    vh_require(vtkXMLParser::Parse() && RootElement && CheckPrimaryAttributes(),
               "its XML is malformed, or not in UTF-8");
    choose_compressor(vh_attribute(RootElement, "compressor"));
    return RootElement;
}

void vh_array_parser::seek(vtkXMLDataElement *array)
{
    file.clear();
    if (vh_attribute(array, "format") == "appended") {
        vtkTypeInt64 offset = 0;
        vh_require(array->GetScalarAttribute("offset", offset) && AppendedDataPosition > 0 &&
                       static_cast<uint64_t>(offset) < data_end,
                   "an array lies outside it");
        DataStream = AppendedDataStream;
        SeekG(AppendedDataPosition + offset);
    } else {
        DataStream = InlineDataStream;
        SeekInlineDataPosition(array);
    }
    DataStream->SetStream(Stream);
}

uint64_t vh_array_parser::next_size()
{
    uint32_t narrow = 0;
    uint64_t wide = 0;
    void *size = HeaderType == 64 ? static_cast<void *>(&wide) : &narrow;
    const size_t bytes = HeaderType / 8;
    vh_require(DataStream->Read(size, bytes) == bytes, "an array's header is cut short");
    PerformByteSwap(size, 1, bytes);
    return wide + narrow;
}

uint64_t vh_array_parser::stored_bytes(vtkXMLDataElement *array)
{
    static const char *const fault = "an array's sizes do not fit the file";
    seek(array);
    DataStream->StartReading();
    uint64_t bytes = next_size(), in_file = bytes;
    if (Compressor) {
        const uint64_t blocks = bytes, block = next_size(), last = next_size();
        vh_require(blocks <= data_end / 4 && last <= block && (block > 0 || blocks == 0) &&
                       !__builtin_mul_overflow(blocks, block, &bytes),
                   fault);
        bytes -= last > 0 && blocks > 0 ? block - last : 0;
        in_file = 0;
        for (uint64_t i = 0; i < blocks; i++)
            vh_require(!__builtin_add_overflow(in_file, next_size(), &in_file), fault);
    }
    const auto position = static_cast<uint64_t>(TellG());
    vh_require(position <= data_end && in_file <= data_end - position + 2, fault);
    return bytes;
}

uint64_t vh_array_parser::length(vtkXMLDataElement *array, int type)
{
    if (vh_attribute(array, "format") == "ascii") {
        seek(array);
        vh_require(ParseAsciiData(type), "an array's text cannot be parsed");
        return AsciiDataBufferLength;
    }
    const uint64_t bytes = stored_bytes(array);
    vh_require(bytes % GetWordTypeSize(type) == 0, "an array ends within a value");
    return bytes / GetWordTypeSize(type);
}

void vh_array_parser::read(vtkXMLDataElement *array, int type, uint64_t first, uint64_t count,
                           void *values)
{
    static const char *const fault = "an array's data cannot be decoded";
    seek(array);
    if (vh_attribute(array, "format") == "ascii") {
        vh_require(ReadAsciiData(values, first, count, type) == count, fault);
    } else if (Compressor) {
        vh_require(ReadBinaryData(values, first, count, type) == count, fault);
    } else {
        const size_t size = GetWordTypeSize(type);
        const uint64_t start = HeaderType / 8 + first * size;
        DataStream->StartReading();
        vh_require(DataStream->Seek(static_cast<vtkTypeInt64>(start)) &&
                       DataStream->Read(values, count * size) == count * size,
                   fault);
        PerformByteSwap(values, count, size);
    }
}

std::vector<uint32_t> vh_array_parser::read_words(vtkTypeInt64 offset, uint64_t count)
{
    vh_require(static_cast<uint64_t>(offset) < data_end && count <= data_end / 4,
               "its checksums lie outside it");
    std::vector<uint32_t> words(count);
    file.clear();
    file.seekg(AppendedDataPosition + offset)
        .read(reinterpret_cast<char *>(words.data()), static_cast<std::streamsize>(4 * count));
    vh_require(file.good(), "its checksums are cut short");
    PerformByteSwap(words.data(), count, 4);
    return words;
}
