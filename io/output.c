#include "io/output.h"
#include "libcore/base/status.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef enum {
    TO_FILE, /* the draft is renamed */
    TO_STDOUT,
    TO_STREAM /* a pipe, a device or an inherited descriptor */
} destination;

struct vh_output {
    char name[PATH_MAX];
    char target[PATH_MAX]; /* the name, with its links followed */
    char folder[PATH_MAX]; /* of the draft */
    char draft[PATH_MAX + 64];
    char hidden[PATH_MAX + 64]; /* the draft's own name, while is_named */
    volatile bool is_named;
    destination goes;
    bool exists;
    struct stat old, folder_status;
    FILE *stream; /* on the draft */
    int sink;     /* of TO_STREAM, once it is open */
};

static const char *cure_for(int cause)
{
    switch (cause) {
    case ENOENT:
        return "create its folder first";
    case ENOSPC:
    case EDQUOT:
        return "free some space, or write to another disk";
    case EFBIG:
        return "raise ulimit -f, or write to another disk";
    case EPIPE:
        return "its reader stopped early";
    case EISDIR:
        return "give the name of a file";
    default:
        return "choose another place";
    }
}

voxhom_status vh_output_failed(const vh_output *output, int cause, voxhom_error *error)
{
    cause = cause ? cause : EIO;
    return VH_FAIL(error, VOXHOM_IO_FAILED, "cannot write %s: %s; %s",
                   strcmp(output->name, "-") == 0 ? "to standard output" : output->name,
                   strerror(cause), cure_for(cause));
}

static bool same_file(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

static const char *last_part(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

/* Unlike realpath, this also follows a link to a file that does not exist yet. Returns an errno. */
static int follow_links(char path[PATH_MAX])
{
    for (int depth = 0; depth < 40; depth++) {
        char link[PATH_MAX];
        const ssize_t length = readlink(path, link, sizeof link);
        if (length <= 0)
            return 0;
        const size_t kept = link[0] == '/' ? 0 : (size_t)(last_part(path) - path);
        if (kept + (size_t)length >= PATH_MAX)
            return ENAMETOOLONG;
        *(char *)mempcpy(path + kept, link, (size_t)length) = '\0';
    }
    return ELOOP;
}

/* Makes the draft under a hidden name, or gives that name to the draft there is. */
static int name_draft(vh_output *output, bool create)
{
    for (int attempt = 0; attempt < 1000; attempt++) {
        (void)snprintf(output->hidden, sizeof output->hidden, "%s/.voxhom-%d-%d.part",
                       output->folder, (int)getpid(), attempt);
        const int made =
            create ? open(output->hidden, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC,
                          output->goes == TO_FILE ? 0666 : 0600)
                   : linkat(AT_FDCWD, output->draft, AT_FDCWD, output->hidden, AT_SYMLINK_FOLLOW);
        output->is_named = made >= 0;
        if (made >= 0 || errno != EEXIST)
            return made;
    }
    return -1;
}

/* A file without a name vanishes even on SIGKILL, but NFS and others cannot make one. */
static int make_draft(vh_output *output)
{
    int draft = open(output->folder, O_RDWR | O_TMPFILE | O_CLOEXEC, 0666);
    (void)snprintf(output->draft, sizeof output->draft, "/proc/self/fd/%d", draft);
    if (draft < 0 || access(output->draft, W_OK) != 0) {
        if (draft >= 0)
            (void)close(draft);
        draft = name_draft(output, true);
        if (draft < 0)
            return errno;
        memcpy(output->draft, output->hidden, sizeof output->draft);
    }
    output->stream = fdopen(draft, "w+");
    if (output->stream)
        return 0;
    (void)close(draft);
    return ENOMEM;
}

/* What would refuse the rename: a sticky folder, or a file that is mounted by itself. */
static int check_replaceable(const vh_output *output)
{
    const uid_t user = geteuid();
    if ((output->folder_status.st_mode & S_ISVTX) && user != 0 && user != output->old.st_uid &&
        user != output->folder_status.st_uid)
        return EPERM;
    struct statx more;
    if (statx(AT_FDCWD, output->target, 0, 0, &more) == 0 &&
        (more.stx_attributes & STATX_ATTR_MOUNT_ROOT))
        return EBUSY;
    return access(output->target, W_OK) == 0 ? 0 : errno;
}

static int prepare_file(vh_output *output)
{
    int cause = follow_links(output->target);
    if (cause)
        return cause;
    const int length = (int)(last_part(output->target) - output->target);
    if (!output->target[length])
        return EISDIR;
    (void)snprintf(output->folder, sizeof output->folder, "%.*s.", length, output->target);
    if (stat(output->folder, &output->folder_status) != 0)
        return errno;
    cause = output->exists ? check_replaceable(output) : 0;
    cause = cause ? cause : make_draft(output);
    if (cause)
        return cause;
    /* A disk that is full already still gives out empty files. */
    const int draft = fileno(output->stream);
    return pwrite(draft, "", 1, 0) == 1 && ftruncate(draft, 0) == 0 ? 0 : errno;
}

/* A pipe's reader may come later. One that waits already sees the end of the file if we fail. */
static int prepare_stream(vh_output *output)
{
    output->sink = open(output->name, O_WRONLY | O_APPEND | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
    if (output->sink < 0)
        return errno == ENXIO && S_ISFIFO(output->old.st_mode) ? 0 : errno;
    return fcntl(output->sink, F_SETFL, O_APPEND) == 0 ? 0 : errno;
}

static int find_destination(vh_output *output)
{
    struct stat standard;
    const bool has_standard = fstat(STDOUT_FILENO, &standard) == 0;
    if (strcmp(output->name, "-") == 0 || strcmp(output->name, "/dev/stdout") == 0) {
        output->goes = TO_STDOUT;
        output->exists = has_standard;
        output->old = standard;
        return has_standard && (fcntl(STDOUT_FILENO, F_GETFL) & O_ACCMODE) != O_RDONLY ? 0 : EBADF;
    }
    output->exists = stat(output->name, &output->old) == 0;
    if (!output->exists)
        return errno == ENOENT ? 0 : errno;
    if (S_ISDIR(output->old.st_mode))
        return EISDIR;
    if (has_standard && same_file(&standard, &output->old) && !S_ISCHR(standard.st_mode))
        output->goes = TO_STDOUT;
    else if (!S_ISREG(output->old.st_mode) || strcmp(output->name, "/dev/stderr") == 0 ||
             strncmp(output->name, "/dev/fd/", 8) == 0)
        output->goes = TO_STREAM;
    return 0;
}

static voxhom_status prepare(vh_output *output, voxhom_error *error)
{
    int cause = find_destination(output);
    if (!cause && output->goes != TO_STDOUT)
        cause = output->goes == TO_FILE ? prepare_file(output) : prepare_stream(output);
    if (cause)
        return vh_output_failed(output, cause, error);
    if (output->goes == TO_FILE)
        return VOXHOM_OK;
    const char *folder = getenv("TMPDIR");
    (void)snprintf(output->folder, sizeof output->folder, "%s",
                   folder && *folder ? folder : "/tmp");
    cause = make_draft(output);
    if (cause)
        return VH_FAIL(error, VOXHOM_IO_FAILED,
                       "cannot prepare the output '%s' in %s: %s; set TMPDIR to a writable folder",
                       output->name, output->folder, strerror(cause));
    return VOXHOM_OK;
}

voxhom_status vh_output_open(const char *path, vh_output **output, voxhom_error *error)
{
    *output = NULL;
    if (!*path)
        return VH_FAIL(error, VOXHOM_BAD_ARGUMENT, "an output's name is empty; give a file name");
    if (strlen(path) >= PATH_MAX - 2)
        return VH_FAIL(error, VOXHOM_IO_FAILED, "the name %.60s... is too long; shorten it", path);
    vh_output *made = calloc(1, sizeof *made);
    if (!made)
        return VH_FAIL(error, VOXHOM_NO_MEMORY, "out of memory while opening %s", path);
    made->sink = -1;
    memcpy(made->name, path, strlen(path) + 1);
    memcpy(made->target, path, strlen(path) + 1);
    const voxhom_status status = prepare(made, error);
    if (status)
        vh_output_close(made);
    else
        *output = made;
    return status;
}

void vh_output_abandon(const vh_output *output)
{
    if (output->is_named)
        (void)unlink(output->hidden);
}

void vh_output_close(vh_output *output)
{
    if (!output)
        return;
    if (output->stream)
        (void)fclose(output->stream);
    if (output->sink >= 0)
        (void)close(output->sink);
    vh_output_abandon(output);
    free(output);
}

static int copy_file(int from, int to)
{
    char buffer[1 << 16];
    for (off_t done = 0;;) {
        const ssize_t got = pread(from, buffer, sizeof buffer, done);
        if (got == 0)
            return 0;
        const ssize_t put = got < 0 ? got : write(to, buffer, (size_t)got);
        if (put < 0 && errno != EINTR)
            return errno;
        done += put < 0 ? 0 : put;
    }
}

static int send_draft(vh_output *output)
{
    if (output->goes == TO_STDOUT)
        return fflush(stdout) == 0 ? copy_file(fileno(output->stream), STDOUT_FILENO) : errno;
    if (output->sink < 0)
        output->sink = open(output->name, O_WRONLY | O_CLOEXEC);
    if (output->sink < 0)
        return errno;
    const int cause = copy_file(fileno(output->stream), output->sink);
    (void)close(output->sink);
    output->sink = -1;
    return cause;
}

static int rename_draft(vh_output *output)
{
    const int draft = fileno(output->stream);
    /* A network file system tells of a full disk only when a descriptor is closed. */
    const int copy = dup(draft);
    if (copy < 0 || close(copy) != 0)
        return errno;
    if (output->exists) {
        (void)!fchown(draft, output->old.st_uid, output->old.st_gid);
        (void)fchmod(draft, output->old.st_mode & 0777);
    }
    if (!output->is_named) {
        if (linkat(AT_FDCWD, output->draft, AT_FDCWD, output->target, AT_SYMLINK_FOLLOW) == 0)
            return 0;
        if (errno != EEXIST || name_draft(output, false) < 0)
            return errno;
    }
    if (rename(output->hidden, output->target) != 0)
        return errno;
    output->is_named = false;
    return 0;
}

/* The errno of a write that failed long ago is lost, so provoke it again. */
static int cause_of_lost_write(FILE *stream)
{
    static const char block[BUFSIZ];
    clearerr(stream);
    return fwrite(block, sizeof block, 1, stream) == 1 && fflush(stream) == 0 ? EIO : errno;
}

voxhom_status vh_output_commit(vh_output *output, voxhom_error *error)
{
    int cause = fflush(output->stream) == 0 ? 0 : errno;
    if (!cause && ferror(output->stream))
        cause = cause_of_lost_write(output->stream);
    if (!cause)
        cause = output->goes == TO_FILE ? rename_draft(output) : send_draft(output);
    return cause ? vh_output_failed(output, cause, error) : VOXHOM_OK;
}

void vh_output_withdraw(const vh_output *output)
{
    if (output->goes == TO_FILE && output->exists)
        (void)unlink(output->target);
}

const char *vh_output_name(const vh_output *output)
{
    return output->name;
}

FILE *vh_output_stream(vh_output *output)
{
    return output->stream;
}

const char *vh_output_draft(const vh_output *output)
{
    return output->draft;
}

bool vh_output_is_stdout(const vh_output *output)
{
    return output->goes == TO_STDOUT;
}

bool vh_output_replaces(const vh_output *output, const char *path)
{
    struct stat input;
    return output->exists && !S_ISCHR(output->old.st_mode) && stat(path, &input) == 0 &&
           same_file(&input, &output->old);
}

bool vh_outputs_collide(const vh_output *a, const vh_output *b)
{
    if (a->goes == TO_STDOUT && b->goes == TO_STDOUT)
        return true;
    if (a->exists || b->exists)
        return a->exists && b->exists && !S_ISCHR(a->old.st_mode) && same_file(&a->old, &b->old);
    return same_file(&a->folder_status, &b->folder_status) &&
           strcmp(last_part(a->target), last_part(b->target)) == 0;
}
