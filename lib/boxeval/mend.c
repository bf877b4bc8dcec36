/* Making real sets of boxes into what the methods expect: finite, not empty, and meeting exactly.
 */
#include "base/note.h"
#include "base/sort/sort.h"
#include "boxeval/function.h"
#include "data/terms.h"

/* A mesh has few different faces along an axis; more than so many are not looked through unasked.
 */
enum { MOST_FACES = 1 << 15, SLOT_BITS = 17 };

/* Faces are one if they differ by these shares of the largest coordinate: as computed, or as
 * printed with six digits. They must also be near for the narrowest box. */
static const double COMPUTED = 0x1p-49, PRINTED = 2e-5, SIDE_SHARE = 0.02;

/* The boxes become the function's own copy. */
static double *own_terms(ot_boxeval *function)
{
    size_t bytes = function->form.width * sizeof(double);
    if (!function->mended && (function->mended = ot_alloc(function->count, bytes)))
        function->terms = memcpy(function->mended, function->terms, function->count * bytes);
    return function->mended;
}

static bool drop_empty(ot_boxeval *function)
{
    size_t width = function->form.width, kept = 0;
    int dim = function->form.dim;
    function->numbers = ot_alloc(function->count, sizeof *function->numbers);
    for (size_t i = 0; function->numbers && i < function->count; i++) {
        const double *term = ot_boxeval_term(function, i);
        bool is_empty = false;
        for (int axis = 0; axis < dim; axis++)
            is_empty |= term[axis] == term[dim + axis];
        function->numbers[kept] = (uint32_t)i;
        if (!is_empty)
            memmove(function->mended + width * kept++, term, width * sizeof *term);
    }
    function->count = kept;
    return function->numbers != NULL;
}

/* An open side ends beyond all other faces, and points past that end count as just within it. */
static void close_sides(ot_boxeval *function, int axis)
{
    size_t width = function->form.width, dim = (size_t)function->form.dim;
    double *faces = function->mended + axis, least = INFINITY, most = -INFINITY;
    for (size_t i = 0; i < 2 * function->count; i++) {
        double face = faces[i / 2 * width + i % 2 * dim];
        least = isinf(face) ? least : ot_min(least, face);
        most = isinf(face) ? most : ot_max(most, face);
    }
    if (least > most)
        least = most = 0;
    double margin = least < most ? most - least : ot_max(fabs(most), 1);
    margin = ot_max(margin, 0x1p-20 * fabs(most));
    for (size_t i = 0; i < 2 * function->count; i++) {
        double *face = &faces[i / 2 * width + i % 2 * dim];
        if (*face == -INFINITY) {
            *face = least - margin;
            function->slack_below[axis] = INFINITY;
        } else if (*face == INFINITY) {
            *face = most + margin;
            function->slack_above[axis] = INFINITY;
        }
    }
}

ot_status ot_boxeval_tidy(ot_boxeval *function, const ot_terms *terms, const ot_notes *notes,
                          ot_error *err)
{
    ot_error fault;
    for (size_t i = 0; i < function->count; i++)
        if (ot_term_check(terms, ot_boxeval_term(function, i), &fault) != OT_OK)
            return ot_fail(err, OT_EINVAL, "term %zu: %s", i, fault.message);
    if (!own_terms(function) || !drop_empty(function))
        return ot_fail_memory(err);
    for (int axis = 0; axis < function->form.dim; axis++)
        close_sides(function, axis);
    size_t empty = terms->count - function->count;
    return empty ? ot_note(notes, err,
                           "%zu of the %zu boxes %s a side of no length, and so no points", empty,
                           terms->count, empty == 1 ? "has" : "have")
                 : OT_OK;
}

typedef struct {
    ot_doubles faces; /* different ones, ascending */
    double narrowest;
} face_list;

static bool sort_faces(ot_doubles *faces)
{
    uint64_t *keys = ot_alloc(faces->count, sizeof *keys);
    for (size_t i = 0; keys && i < faces->count; i++)
        keys[i] = ot_sort_key(faces->items[i]);
    bool ok = keys && ot_sort_records(keys, faces->items, faces->count, sizeof(double), 1);
    ot_free(keys);
    return ok;
}

/* Lists none if they are more than `most`. `seen` is a cache that keeps out nearly all repeats. */
static bool list_faces(face_list *list, const ot_boxeval *function, int axis, size_t most,
                       uint64_t *seen)
{
    int dim = function->form.dim;
    list->faces.count = 0;
    list->narrowest = INFINITY;
    memset(seen, 0, sizeof *seen << SLOT_BITS);
    for (size_t i = 0; i < function->count && list->faces.count <= most; i++) {
        const double *term = ot_boxeval_term(function, i) + axis;
        list->narrowest = ot_min(list->narrowest, term[dim] - term[0]);
        for (int side = 0; side <= dim; side += dim) {
            uint64_t key = ot_sort_key(term[side]);
            uint64_t *pair =
                seen + ((key ^ key >> 32) * UINT64_C(0x9e3779b97f4a7c15) >> (65 - SLOT_BITS)) * 2;
            if (pair[0] == key || pair[1] == key)
                continue;
            pair[1] = pair[0];
            pair[0] = key;
            if (!OT_PUSH(&list->faces, term[side]))
                return false;
        }
    }
    list->faces.count = list->faces.count > most ? 0 : list->faces.count;
    return !list->faces.count || sort_faces(&list->faces);
}

/* Keeps the first face of each run of near ones. Gives the widest run. */
static double merge_faces(face_list *list, double share)
{
    double *faces = list->faces.items, widest = 0;
    size_t count = list->faces.count, kept = 1;
    double near = ot_min(share * ot_max(fabs(faces[0]), fabs(faces[count - 1])),
                         SIDE_SHARE * list->narrowest);
    for (size_t i = 1; i < count; i++) {
        if (faces[i] - faces[kept - 1] > near)
            faces[kept++] = faces[i];
        else
            widest = ot_max(widest, faces[i] - faces[kept - 1]);
    }
    list->faces.count = kept;
    return widest;
}

/* The last run's faces move up instead, so that the box around all stays as it is. */
static double merged(const ot_doubles *faces, double face, double top)
{
    size_t at = 0;
    for (size_t count = faces->count; count > 1; count -= count / 2)
        at += faces->items[at + count / 2] <= face ? count / 2 : 0;
    return at + 1 == faces->count ? top : faces->items[at];
}

bool ot_boxeval_join_faces(double *moved, ot_boxeval *function, bool as_printed)
{
    int dim = function->form.dim;
    face_list list = {0};
    uint64_t *seen = ot_alloc(1 << SLOT_BITS, sizeof *seen);
    bool ok = seen != NULL;
    *moved = 0;
    for (int axis = 0; ok && axis < dim; axis++) {
        ok = list_faces(&list, function, axis, as_printed ? SIZE_MAX : MOST_FACES, seen);
        double widest =
            ok && list.faces.count ? merge_faces(&list, as_printed ? PRINTED : COMPUTED) : 0;
        ok = ok && (widest == 0 || own_terms(function));
        for (size_t i = 0; ok && list.faces.items && widest > 0 && i < 2 * function->count; i++) {
            double *face =
                function->mended + i / 2 * function->form.width + i % 2 * (size_t)dim + axis;
            *face = merged(&list.faces, *face, function->summary.hi[axis]);
        }
        *moved = ot_max(*moved, widest);
    }
    ot_free(seen);
    ot_free(list.faces.items);
    return ok;
}
