/* The names of files. */
#ifndef OT_STREAM_PATH_H
#define OT_STREAM_PATH_H

#include "text/text.h"

/* Is this the name of standard input or output? */
bool ot_path_is_standard(const char *path);

/* What messages call an input. */
const char *ot_input_name(const char *path);

/* Such names stand for descriptors that someone else opened, whatever kind of file they are. */
bool ot_path_names_descriptor(const char *path);

/* What follows the last slash. */
const char *ot_path_file_name(const char *path);

/* What follows the file name's last dot, less any .gz; empty if there is none, or no path. */
ot_text ot_path_extension(const char *path);

/* The file that `path` leads to, existing or not; NULL, with errno set, on failure.
 * Release it with ot_free(). */
char *ot_path_follow_links(const char *path);

#endif
