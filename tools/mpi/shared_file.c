#include "tools/mpi/shared_file.h"

#include <fcntl.h>
#include <unistd.h>

enum { ROUND_BYTES = 1 << 20, ROUND_RUNS = 1 << 14, LONGEST_ROUND = 1 << 30 };

static ot_status fail(const shared_file *file, const char *action, int code)
{
    char reason[MPI_MAX_ERROR_STRING];
    int kind, length;
    MPI_Error_class(code, &kind); /* the code's own text may run to several lines */
    MPI_Error_string(kind, reason, &length);
    return ot_fail(&file->cli->error, OT_EIO, "%s: rank %d cannot %s: %s", file->name,
                   file->cli->tool->comm->rank, action, reason);
}

static ot_status agree(const shared_file *file, ot_status status)
{
    return ot_comm_agree(file->cli->tool->comm, status, &file->cli->error);
}

/* ROMIO takes what precedes a colon for a kind of file system, and Open MPI 4.1 overruns a buffer
 * of 256 bytes with a long name. */
static bool troubles_mpi(const char *path)
{
    enum { LONGEST_SAFE = 200 };
    return strchr(path, ':') || strlen(path) > LONGEST_SAFE;
}

/* Opens the file under a number that is the same on all ranks, as its name must be; or gives -1
 * on all. */
static int open_on_all_ranks(const char *path, bool writes)
{
    int descriptor = open(path, (writes ? O_WRONLY : O_RDONLY) | O_CLOEXEC);
    for (;;) {
        int own[] = {descriptor, -descriptor}, most[2];
        MPI_Allreduce(own, most, 2, MPI_INT, MPI_MAX, MPI_COMM_WORLD);
        int highest = most[0], lowest = -most[1];
        if (lowest == highest)
            return descriptor;
        if (descriptor >= 0 && (lowest < 0 || descriptor < highest)) {
            int moved = lowest < 0 ? -1 : fcntl(descriptor, F_DUPFD_CLOEXEC, highest);
            close(descriptor);
            descriptor = moved;
        }
    }
}

ot_status shared_file_open(shared_file *file, const char *path)
{
    ot_status status = agree(file, OT_OK);
    if (status != OT_OK)
        return status;
    char alias[32];
    file->alias = troubles_mpi(path) ? open_on_all_ranks(path, file->writes) : -1;
    if (troubles_mpi(path) && file->alias < 0)
        return agree(file, fail(file, "open it", MPI_ERR_IO));
    snprintf(alias, sizeof alias, "/dev/fd/%d", file->alias);
    int code = MPI_File_open(MPI_COMM_WORLD, file->alias < 0 ? path : alias,
                             file->writes ? MPI_MODE_WRONLY : MPI_MODE_RDONLY, MPI_INFO_NULL,
                             &file->handle);
    status = agree(file, code == MPI_SUCCESS ? OT_OK : fail(file, "open it", code));
    file->is_open = status == OT_OK;
    return status;
}

char *shared_file_add(shared_file *file, size_t start, size_t length)
{
    size_t runs = file->starts.count;
    if (file->bytes.count + length > LONGEST_ROUND || !OT_RESERVE(&file->bytes, length))
        return NULL;
    if (runs > 0 && file->starts.items[runs - 1] + file->lengths.items[runs - 1] == (MPI_Aint)start)
        file->lengths.items[runs - 1] += (int)length;
    else if (!OT_PUSH(&file->starts, (MPI_Aint)start) || !OT_PUSH(&file->lengths, (int)length))
        return NULL;
    file->bytes.count += length;
    return file->bytes.items + file->bytes.count - length;
}

bool shared_file_has_round(const shared_file *file)
{
    return file->bytes.count >= ROUND_BYTES || file->starts.count >= ROUND_RUNS;
}

static ot_status move_runs(shared_file *file)
{
    int runs = (int)file->starts.count, size = (int)file->bytes.count, moved = 0;
    MPI_Datatype view = MPI_BYTE;
    if (runs > 0) {
        MPI_Type_create_hindexed(runs, file->lengths.items, file->starts.items, MPI_BYTE, &view);
        MPI_Type_commit(&view);
    }
    MPI_Status result;
    int viewed = MPI_File_set_view(file->handle, 0, MPI_BYTE, view, "native", MPI_INFO_NULL);
    int code = file->writes
                   ? MPI_File_write_all(file->handle, file->bytes.items, size, MPI_BYTE, &result)
                   : MPI_File_read_all(file->handle, file->bytes.items, size, MPI_BYTE, &result);
    code = viewed == MPI_SUCCESS ? code : viewed;
    if (code == MPI_SUCCESS && runs > 0)
        MPI_Get_count(&result, MPI_BYTE, &moved);
    if (runs > 0)
        MPI_Type_free(&view);
    file->bytes.count = file->starts.count = file->lengths.count = 0;
    if (code == MPI_SUCCESS && moved == size)
        return OT_OK;
    return fail(file, file->writes ? "write" : "read", code == MPI_SUCCESS ? MPI_ERR_IO : code);
}

/* A round takes place unless `*all_done` comes back set from every rank. */
static ot_status take_round(shared_file *file, ot_status status, bool *all_done)
{
    ot_comm *comm = file->cli->tool->comm;
    double done = *all_done;
    status = ot_comm_least(comm, status, &done, &file->cli->error);
    *all_done = done != 0 || status != OT_OK;
    return *all_done ? status : move_runs(file);
}

ot_status shared_file_transfer(shared_file *file)
{
    return take_round(file, OT_OK, &(bool){false});
}

ot_status shared_file_close(shared_file *file, ot_status status)
{
    for (bool all_done = !file->is_open; !all_done;) {
        all_done = file->starts.count == 0;
        status = take_round(file, status, &all_done);
    }
    int code = file->is_open ? MPI_File_close(&file->handle) : MPI_SUCCESS;
    if (status == OT_OK && code != MPI_SUCCESS)
        status = fail(file, "close it", code);
    if (file->alias > 0)
        close(file->alias);
    ot_free(file->bytes.items);
    ot_free(file->starts.items);
    ot_free(file->lengths.items);
    return agree(file, status);
}
