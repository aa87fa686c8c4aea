#include "io/vtk/image_reader.h"
#include "io/vtk/array_parser.hpp"
#include "io/vtk/names.h"
#include "libcore/base/status.h"

#include <vtkNew.h>

#include <libdeflate.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <deque>
#include <memory>

namespace
{

using element = vtkXMLDataElement;

struct number_type {
    const char *name;
    int vtk;
    voxhom_type type;
    size_t bytes;
};

const number_type number_types[] = {
    {"UInt8", VTK_TYPE_UINT8, VOXHOM_UINT8, 1},    {"Int8", VTK_TYPE_INT8, VOXHOM_INT8, 1},
    {"UInt16", VTK_TYPE_UINT16, VOXHOM_UINT16, 2}, {"Int16", VTK_TYPE_INT16, VOXHOM_INT16, 2},
    {"UInt32", VTK_TYPE_UINT32, VOXHOM_UINT32, 4}, {"Int32", VTK_TYPE_INT32, VOXHOM_INT32, 4},
    {"UInt64", VTK_TYPE_UINT64, VOXHOM_UINT64, 8}, {"Int64", VTK_TYPE_INT64, VOXHOM_INT64, 8},
    {"Float32", VTK_FLOAT, VOXHOM_FLOAT32, 4},     {"Float64", VTK_DOUBLE, VOXHOM_FLOAT64, 8}};

/* The type to read an array in, or null. Text is read as double, in which no value wraps round. */
const number_type *type_of(element *array)
{
    for (const number_type &type : number_types)
        if (vh_attribute(array, "type") == type.name)
            return vh_attribute(array, "format") == "ascii" ? std::end(number_types) - 1 : &type;
    return nullptr;
}

std::vector<element *> children(element *parent, const char *name = nullptr)
{
    std::vector<element *> found;
    for (int i = 0; parent && i < parent->GetNumberOfNestedElements(); i++)
        if (!name || strcmp(parent->GetNestedElement(i)->GetName(), name) == 0)
            found.push_back(parent->GetNestedElement(i));
    return found;
}

element *find_array(element *parent, const char *section, const char *name)
{
    for (element *array : children(parent->FindNestedElementWithName(section)))
        if (vh_attribute(array, "Name") == name)
            return array;
    return nullptr;
}

using extent = std::array<vtkIdType, 6>;

extent extent_of(element *owner, const char *name)
{
    extent ends = {};
    vh_require(owner->GetVectorAttribute(name, 6, ends.data()) == 6 &&
                   std::all_of(ends.begin(), ends.end(),
                               [](vtkIdType end) { return end > -(1LL << 60) && end < 1LL << 60; }),
               "an extent is not six whole numbers");
    return ends;
}

/* A part of an array, placed in the whole. */
struct piece {
    element *array;
    int64_t start[3], size[3];
};

template <class Steps> voxhom_status guarded(const char *path, voxhom_error *error, Steps steps)
{
    try {
        steps();
        return VOXHOM_OK;
    } catch (const vh_bad_file &fault) {
        return VH_FAIL(error, VOXHOM_BAD_DATA, "%s %s", path, fault.what());
    } catch (const std::exception &) {
        return VH_FAIL(error, VOXHOM_NO_MEMORY, "out of memory while reading %s; crop or bin it",
                       path);
    }
}

} // namespace

struct vh_image {
    std::string path;
    vtkNew<vh_array_parser> parser;
    element *primary = nullptr;
    extent whole = {};
    vh_image_info info = {};
    std::vector<vh_image_array> arrays;
    std::deque<std::string> texts;
    std::vector<double> grey_values;

    const vh_image_array *selected = nullptr;
    std::vector<piece> pieces;
    std::vector<uint32_t> checksums;

    explicit vh_image(const char *name) : path(name)
    {
        element *root = parser->open(name);
        const std::string kind = vh_attribute(root, "type");
        if (kind != "ImageData")
            throw vh_bad_file("holds VTK's '" + kind.substr(0, 40) +
                              "', not ImageData; save one image as .vti, in ParaView for instance");
        primary = root->FindNestedElementWithName("ImageData");
        vh_require(primary, "it has no ImageData element");
        info.is_appended = parser->GetAppendedDataPosition() > 0;
        read_geometry();
        info.format_version = number_datum(VH_VERSION_DATUM);
        info.length_unit = text_datum(VH_UNIT_DATUM);
        info.history = text_datum(VH_HISTORY_DATUM);
        read_grey_values();
        list_arrays("CellData", false, 1);
        list_arrays("PointData", true, 1);
        info.array_count = static_cast<int>(arrays.size());
        list_arrays("CellData", false, 3);
        list_arrays("PointData", true, 3);
        info.vector_count = static_cast<int>(arrays.size()) - info.array_count;
        info.arrays = arrays.data();
    }

    void read_grey_values()
    {
        element *array = find_array(primary, "FieldData", VH_GREY_DATUM);
        if (!array || !(info.format_version >= 2))
            return;
        vh_require(type_of(array) && type_of(array)->vtk == VTK_DOUBLE,
                   "its grey values are not of double precision");
        const uint64_t count = parser->length(array, VTK_DOUBLE);
        vh_require(count > 0 && count <= VOXHOM_MAX_LABELS,
                   "its grey values do not match its labels");
        grey_values.resize(count);
        parser->read(array, VTK_DOUBLE, 0, count, grey_values.data());
        info.grey_values = grey_values.data();
        info.grey_count = static_cast<int>(count);
    }

    void read_vector(const char *name, int count, double *values) const
    {
        vh_require(!primary->GetAttribute(name) ||
                       primary->GetVectorAttribute(name, count, values) == count,
                   "its origin, spacing or direction is not made of numbers");
    }

    void read_geometry()
    {
        whole = extent_of(primary, "WholeExtent");
        for (size_t axis = 0; axis < 3; axis++) {
            vh_require(whole[2 * axis] <= whole[2 * axis + 1], "its extent is empty");
            info.start[axis] = whole[2 * axis];
            info.spacing[axis] = 1;
        }
        const std::array<double, 9> upright = {1, 0, 0, 0, 1, 0, 0, 0, 1};
        std::array<double, 9> direction = upright;
        read_vector("Spacing", 3, info.spacing);
        read_vector("Origin", 3, info.origin);
        read_vector("Direction", 9, direction.data());
        info.is_rotated = direction != upright;
    }

    double number_datum(const char *name)
    {
        element *array = find_array(primary, "FieldData", name);
        if (!array)
            return NAN;
        const number_type *type = type_of(array);
        vh_require(type && parser->length(array, type->vtk) == 1, "its version is not a number");
        double value = 0, stored = 0;
        parser->read(array, type->vtk, 0, 1, &stored);
        switch (type->vtk) {
            // NOLINTNEXTLINE(bugprone-signed-char-misuse,bugprone-branch-clone,cert-str34-c)
            vtkTemplateMacro(VTK_TT typed; memcpy(&typed, &stored, sizeof typed);
                             value = static_cast<double>(typed));
        default:
            break;
        }
        return value;
    }

    const char *text_datum(const char *name)
    {
        element *array = find_array(primary, "FieldData", name);
        if (!array || vh_attribute(array, "type") != "String")
            return nullptr;
        std::string &text =
            texts.emplace_back(std::min<uint64_t>(parser->length(array, VTK_CHAR), 1 << 24), '\0');
        parser->read(array, VTK_CHAR, 0, text.size(), text.data());
        return text.c_str();
    }

    /* An image that is flat along an axis still has one layer of cells. */
    int64_t length_of(const extent &part, size_t axis, bool on_points) const
    {
        const bool flat = whole[2 * axis] == whole[2 * axis + 1];
        return part[2 * axis + 1] - part[2 * axis] + (on_points || flat ? 1 : 0);
    }

    void list_arrays(const char *section, bool on_points, int wanted)
    {
        element *first = primary->FindNestedElementWithName("Piece");
        vh_require(first, "it has no piece");
        for (element *array : children(first->FindNestedElementWithName(section))) {
            const std::string components = vh_attribute(array, "NumberOfComponents");
            const number_type *type = type_of(array);
            if (!type || (components.empty() ? "1" : components) != std::to_string(wanted))
                continue;
            arrays.push_back({texts.emplace_back(vh_attribute(array, "Name")).c_str(),
                              on_points,
                              vh_attribute(array, "type")[0] != 'F',
                              {length_of(whole, 0, on_points), length_of(whole, 1, on_points),
                               length_of(whole, 2, on_points)},
                              type->type,
                              type->bytes,
                              wanted});
        }
    }

    /* Returns how many values the piece has. */
    double add_piece(element *owner)
    {
        const extent part = extent_of(owner, "Extent");
        piece made = {
            find_array(owner, selected->on_points ? "PointData" : "CellData", selected->name),
            {},
            {}};
        double values = 1;
        for (size_t axis = 0; axis < 3; axis++) {
            made.start[axis] = part[2 * axis] - whole[2 * axis];
            made.size[axis] = length_of(part, axis, selected->on_points);
            if (made.size[axis] <= 0)
                return 0;
            vh_require(made.start[axis] >= 0 && part[2 * axis + 1] <= whole[2 * axis + 1],
                       "a piece lies outside the whole extent");
            values *= static_cast<double>(made.size[axis]);
        }
        const number_type *type = made.array ? type_of(made.array) : nullptr;
        vh_require(type && type->type == selected->type, "a piece lacks the array");
        vh_require(static_cast<double>(parser->length(made.array, type->vtk)) ==
                       values * selected->components,
                   "the array's length does not match the extent");
        pieces.push_back(made);
        return values;
    }

    void select(int index)
    {
        selected = &arrays.at(static_cast<size_t>(index));
        pieces.clear();
        double values = 0;
        for (element *owner : children(primary, "Piece"))
            values += add_piece(owner);
        const int64_t *size = selected->size;
        vh_require(values >= static_cast<double>(size[0]) * static_cast<double>(size[1]) *
                                 static_cast<double>(size[2]),
                   "its pieces do not fill the whole extent");
        vtkTypeInt64 offset = 0;
        checksums.clear();
        if (pieces.size() == 1 &&
            pieces[0].array->GetScalarAttribute(VH_CHECKSUM_ATTRIBUTE, offset))
            checksums = parser->read_words(offset, size[2]);
    }

    void read_piece(const piece &part, int64_t first, int64_t count, char *values)
    {
        const int64_t slice = part.size[0] * part.size[1] * selected->components;
        parser->read(part.array, type_of(part.array)->vtk, (first - part.start[2]) * slice,
                     count * slice, values);
    }

    void assemble(int64_t first, int64_t count, char *values)
    {
        const int64_t *size = selected->size;
        const size_t bytes = selected->value_bytes * selected->components;
        std::vector<char> covered(static_cast<size_t>(size[0] * size[1] * count)), buffer;
        for (const piece &part : pieces) {
            const int64_t low = std::max(first, part.start[2]);
            const int64_t high = std::min(first + count, part.start[2] + part.size[2]);
            if (low >= high)
                continue;
            const int64_t rows = (high - low) * part.size[1];
            buffer.resize(rows * part.size[0] * bytes);
            read_piece(part, low, high - low, buffer.data());
            for (int64_t row = 0; row < rows; row++) {
                const int64_t z = low - first + row / part.size[1];
                const int64_t y = part.start[1] + row % part.size[1];
                const int64_t at = (z * size[1] + y) * size[0] + part.start[0];
                memcpy(values + at * bytes, &buffer[row * part.size[0] * bytes],
                       part.size[0] * bytes);
                std::fill_n(&covered[at], part.size[0], 1);
            }
        }
        vh_require(std::count(covered.begin(), covered.end(), 0) == 0, "its pieces leave a gap");
    }

    void read(int64_t first, int64_t count, char *values)
    {
        if (pieces.size() > 1)
            assemble(first, count, values);
        else
            read_piece(pieces.at(0), first, count, values);
        const size_t bytes = selected->size[0] * selected->size[1] * selected->value_bytes;
        for (int64_t i = 0; i < count && !checksums.empty(); i++)
            vh_require(libdeflate_crc32(0, values + i * bytes, bytes) == checksums.at(first + i),
                       "its labels do not match their checksum");
    }
};

voxhom_status vh_image_open(const char *path, vh_image **image, voxhom_error *error)
{
    *image = nullptr;
    vtkObject::GlobalWarningDisplayOff(); /* what VTK would log is worded here */
    return guarded(path, error, [&] { *image = new vh_image(path); });
}

void vh_image_close(vh_image *image)
{
    delete image;
}

const vh_image_info *vh_image_describe(const vh_image *image)
{
    return &image->info;
}

voxhom_status vh_image_select(vh_image *image, int array, voxhom_error *error)
{
    return guarded(image->path.c_str(), error, [&] { image->select(array); });
}

voxhom_status vh_image_clone(const vh_image *image, vh_image **clone, voxhom_error *error)
{
    *clone = nullptr;
    return guarded(image->path.c_str(), error, [&] {
        auto made = std::make_unique<vh_image>(image->path.c_str());
        if (made->parser->identity != image->parser->identity)
            throw vh_bad_file("changed while it was read; try again");
        made->select(static_cast<int>(image->selected - image->arrays.data()));
        *clone = made.release();
    });
}

voxhom_status vh_image_read(vh_image *image, int64_t first, int64_t count, void *values,
                            voxhom_error *error)
{
    return guarded(image->path.c_str(), error,
                   [&] { image->read(first, count, static_cast<char *>(values)); });
}
