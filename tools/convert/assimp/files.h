/* The files that Assimp may read: the input, and the buffers in and below its folder. */
#ifndef CONVERT_ASSIMP_FILES_H
#define CONVERT_ASSIMP_FILES_H

#include <assimp/cfileio.h>

#include "tools/convert/filter.h"

typedef struct {
    char name[32]; /* what Assimp is to open; its extension picks the importer */
    char path[PATH_MAX];
    bool has_folder; /* a piped input has none */
} scene_files;

/* `files` must outlive the result. */
struct aiFileIO scene_files_io(scene_files *files);

#endif
