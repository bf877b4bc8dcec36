#include "tools/convert/assimp/files.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

static FILE *stream_of(const struct aiFile *file)
{
    return (FILE *)(void *)file->UserData;
}

static size_t read_items(struct aiFile *file, char *to, size_t size, size_t count)
{
    return fread(to, size, count, stream_of(file));
}

static size_t tell(struct aiFile *file)
{
    return (size_t)ftello(stream_of(file));
}

static size_t size_of(struct aiFile *file)
{
    struct stat status;
    return fstat(fileno(stream_of(file)), &status) == 0 ? (size_t)status.st_size : 0;
}

static enum aiReturn seek(struct aiFile *file, size_t offset, enum aiOrigin origin)
{
    int from = origin == aiOrigin_SET ? SEEK_SET : origin == aiOrigin_CUR ? SEEK_CUR : SEEK_END;
    return fseeko(stream_of(file), (off_t)offset, from) == 0 ? aiReturn_SUCCESS : aiReturn_FAILURE;
}

static bool stays_in_folder(const char *name)
{
    bool stays = *name != '/';
    for (ot_text rest = ot_text_of(name); !ot_text_is_empty(rest);)
        stays &= !ot_text_is(ot_text_take_until(&rest, '/'), "..");
    return stays;
}

/* glTF names its buffers by URI, with %20 for a space, and Assimp passes that on. */
static void unescape(char name[PATH_MAX], const char *uri)
{
    size_t length = 0;
    for (; *uri && length + 1 < PATH_MAX; length++) {
        bool is_escape =
            *uri == '%' && isxdigit((unsigned char)uri[1]) && isxdigit((unsigned char)uri[2]);
        name[length] = (char)(is_escape ? strtol((char[]){uri[1], uri[2], 0}, NULL, 16) : *uri);
        uri += is_escape ? 3 : 1;
    }
    name[length] = '\0';
}

static struct aiFile *open_named(struct aiFileIO *io, const char *name, const char *mode)
{
    const scene_files *files = (const scene_files *)(void *)io->UserData;
    bool is_input = strcmp(name, files->name) == 0;
    if (*mode != 'r' || !(is_input || (files->has_folder && stays_in_folder(name))))
        return NULL;
    char path[2 * PATH_MAX];
    size_t kept =
        is_input ? strlen(files->path) : (size_t)(ot_path_file_name(files->path) - files->path);
    snprintf(path, sizeof path, "%.*s%s", (int)kept, files->path, is_input ? "" : name);
    struct stat status;
    struct aiFile *file = ot_alloc(1, sizeof *file);
    FILE *stream =
        file && stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rb") : NULL;
    if (!stream) {
        ot_free(file);
        return NULL;
    }
    *file = (struct aiFile){.ReadProc = read_items,
                            .TellProc = tell,
                            .FileSizeProc = size_of,
                            .SeekProc = seek,
                            .UserData = (char *)stream};
    return file;
}

static struct aiFile *open_file(struct aiFileIO *io, const char *uri, const char *mode)
{
    char name[PATH_MAX];
    unescape(name, uri);
    struct aiFile *file = open_named(io, uri, mode);
    return file ? file : open_named(io, name, mode);
}

static void close_file(struct aiFileIO *io, struct aiFile *file)
{
    (void)io;
    fclose(stream_of(file));
    ot_free(file);
}

struct aiFileIO scene_files_io(scene_files *files)
{
    return (struct aiFileIO){open_file, close_file, (char *)files};
}
