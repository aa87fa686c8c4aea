/* Commands for users to paste into a shell. */
#ifndef VOXHOM_APPS_CLI_SHELL_H
#define VOXHOM_APPS_CLI_SHELL_H

#include <stdio.h>

/* A string that is written as a stream. */
typedef struct {
    FILE *stream;
    char *bytes;
    size_t length;
} vh_text;

/* Each gives NULL when memory is short. The caller frees the string. */
FILE *vh_text_open(vh_text *text);
char *vh_text_close(vh_text *text);

/* Writes a word so that a POSIX shell reads it back unchanged. */
void vh_shell_quote(FILE *stream, const char *word);

/* A space, and a path that neither the shell changes nor a tool takes for an option. */
void vh_shell_add_path(FILE *stream, const char *path);

#endif
