/* Files that appear whole or not at all.
 *
 * Data goes to a draft, a seekable file that no other program sees, and takes its name in one step
 * at the commit. A symbolic link is followed, and a replaced file keeps its permissions. Standard
 * output ("-"), pipes and devices are sent the finished draft. */
#ifndef VOXHOM_IO_OUTPUT_H
#define VOXHOM_IO_OUTPUT_H

#include <voxhom/voxhom.h>

#include <stdio.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct vh_output vh_output;

/* Fails now if the commit could not succeed. Touches nothing at `path`. */
voxhom_status vh_output_open(const char *path, vh_output **output, voxhom_error *error);

/* Discards the draft unless it was committed. Takes NULL. */
void vh_output_close(vh_output *output);

/* The path as given, for messages. */
const char *vh_output_name(const vh_output *output);

/* Write the draft in one of two ways. The stream stays the output's, and its errors need no check
 * before the commit. The path is for libraries that open files themselves; check their errors, and
 * have them close the file before the commit. */
FILE *vh_output_stream(vh_output *output);
const char *vh_output_draft(const vh_output *output);

/* Puts the draft in its place; once an output. */
voxhom_status vh_output_commit(vh_output *output, voxhom_error *error);

/* Removes the earlier file that the commit will replace, if there is one. */
void vh_output_withdraw(const vh_output *output);

/* Words a failed write from its errno, and returns VOXHOM_IO_FAILED. */
voxhom_status vh_output_failed(const vh_output *output, int cause, voxhom_error *error);

/* Whether the commit would replace the existing file `path`, under whatever name. */
bool vh_output_replaces(const vh_output *output, const char *path);

/* Whether two outputs would end in the same file, or both on standard output. */
bool vh_outputs_collide(const vh_output *a, const vh_output *b);

bool vh_output_is_stdout(const vh_output *output);

/* Removes the draft where the file system made it need a name. Safe in a signal handler. */
void vh_output_abandon(const vh_output *output);

#ifdef __cplusplus
}
#endif

#endif
