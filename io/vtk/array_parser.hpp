/* VTK's XML parser, made to distrust its file: by itself it believes the sizes stored there, and
 * passes over short reads. */
#ifndef VOXHOM_IO_VTK_ARRAY_PARSER_HPP
#define VOXHOM_IO_VTK_ARRAY_PARSER_HPP

#include <vtkXMLDataParser.h>

#include <array>
#include <cstdint>
#include <fstream>
#include <stdexcept>
#include <string>
#include <vector>

/* Its text goes on from the file's name: "is not ...; give ...". */
struct vh_bad_file : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/* Throws unless it holds. `fault` completes "is truncated or corrupt:". */
inline void vh_require(bool holds, const char *fault)
{
    if (!holds)
        throw vh_bad_file(std::string("is truncated or corrupt: ") + fault +
                          "; copy or make it again");
}

/* "" for an attribute that is not there. */
std::string vh_attribute(vtkXMLDataElement *element, const char *name);

class vh_array_parser : public vtkXMLDataParser
{
  public:
    static vh_array_parser *New();

    /* The open file's inode, size and time of change. */
    std::array<int64_t, 4> identity = {};

    /* Parses the XML, and returns the VTKFile element. */
    vtkXMLDataElement *open(const char *path);

    /* How many values of this VTK type the file holds for a DataArray. */
    uint64_t length(vtkXMLDataElement *array, int type);

    /* Values within what length() has given. */
    void read(vtkXMLDataElement *array, int type, uint64_t first, uint64_t count, void *values);

    /* Plain 32-bit words from the appended data. */
    std::vector<uint32_t> read_words(vtkTypeInt64 offset, uint64_t count);

  protected:
    int ParsingComplete() override;

  private:
    std::ifstream file;
    uint64_t data_end = 0; /* where the closing tags begin */

    void check_ends(const char *path);
    void choose_compressor(const std::string &name);
    void seek(vtkXMLDataElement *array);
    uint64_t next_size();
    uint64_t stored_bytes(vtkXMLDataElement *array);
};

#endif
