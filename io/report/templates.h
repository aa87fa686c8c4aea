/* The files of this folder that embed.cmake builds into the program, each ended by a 0. */
#ifndef VOXHOM_IO_REPORT_TEMPLATES_H
#define VOXHOM_IO_REPORT_TEMPLATES_H

extern const unsigned char vh_page_start[], vh_page_end[]; /* before and after the page's data */
extern const unsigned char vh_view_script[];

#endif
