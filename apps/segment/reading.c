/* The options that say how a scan is read. */
#include "apps/segment/request.h"
#include "apps/segment/syntax.h"

static voxhom_status take_voxel_size(const char *text, void *place, voxhom_error *error)
{
    vh_segment_request *request = place;
    request->scan.has_voxel_size = true;
    return vh_parse_voxel_size(text, request->voxel_size, error);
}

#define AT(member) offsetof(vh_segment_request, member)

const vh_option vh_reading_options[] = {
    {"raw", 0, "NXxNYxNZ:TYPE[:OFFSET]",
     "Read a raw file. TYPE is uint8, int16, uint16be, float32, ...; OFFSET counts the bytes of a "
     "header",
     vh_take_text, AT(scan.raw)},
    {"dataset", 0, "NAME",
     "Which of several volumes in an HDF5, MATLAB or VTK file, or the number of a DICOM series",
     vh_take_text, AT(scan.dataset)},
    {"channel", 0, "C", "The channel, from 0, of a scan in colour or with several channels",
     vh_take_int_from_0, AT(scan.channel)},
    {"time", 0, "T", "The time point, from 0, of a scan with several", vh_take_int_from_0,
     AT(scan.time)},
    {"voxel-size", 0, "H[,HY,HZ]",
     "With a unit: 1.3um, 400nm, 0.02mm, or 1um,1um,2um. Overrides the file's", take_voxel_size, 0},
    {0}};
