#include "apps/cli/shell.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

FILE *vh_text_open(vh_text *text)
{
    *text = (vh_text){0};
    text->stream = open_memstream(&text->bytes, &text->length);
    return text->stream;
}

char *vh_text_close(vh_text *text)
{
    const bool failed = ferror(text->stream);
    if (fclose(text->stream) == 0 && !failed)
        return text->bytes;
    free(text->bytes);
    return NULL;
}

void vh_shell_quote(FILE *stream, const char *word)
{
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
                                "0123456789_-+=.,:/@%";
    if (*word && word[strspn(word, plain)] == '\0') {
        (void)fputs(word, stream);
        return;
    }
    (void)fputc('\'', stream);
    for (; *word; word++)
        (void)(*word == '\'' ? fputs("'\\''", stream) : fputc(*word, stream));
    (void)fputc('\'', stream);
}

void vh_shell_add_path(FILE *stream, const char *path)
{
    (void)fputs(*path == '-' ? " ./" : " ", stream);
    vh_shell_quote(stream, path);
}
