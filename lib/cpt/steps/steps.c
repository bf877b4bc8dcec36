/* The field is a chain of minima and maxima of the operands' shifted distances. An offset shifts
 * each of them alike, which is right only if the field is a true distance on the side that the
 * surface moves into. Where it is a mere bound, the surface so far is made an operand first. */
#include "cpt/steps/steps.h"

#include <string.h>

#include "base/note.h"

typedef enum { INSIDE, OUTSIDE } side;

typedef struct {
    ot_cpt *cpt;
    bool is_bound[2]; /* by side; faces that are buried in one operand are left aside here */
    double hole;      /* the widest of which no offset has told yet */
    ot_error *err;
} chain;

static bool has_sides(const ot_operand *operand)
{
    return operand->surface || operand->solid.weights;
}

static bool can_be_trimmed(const ot_cpt *cpt)
{
    for (size_t i = 0; i < cpt->operand_count; i++)
        if (!has_sides(&cpt->operands[i]) || cpt->operands[i].later_offset != 0)
            return false;
    return true;
}

/* Unsigned distances have no surface until they are offset. */
static bool has_surface(const ot_cpt *cpt)
{
    for (size_t i = 0; i < cpt->operand_count; i++)
        if (cpt->operands[i].sign != OT_CPT_SIGN_NONE || cpt->operands[i].later_offset != 0)
            return true;
    return false;
}

/* A surface whose source takes over `count` operands, unless memory runs out. */
static ot_surface *surface_from(const ot_cpt *cpt, const ot_operand *operands, size_t count)
{
    ot_surface *surface = ot_alloc_zeroed(1, sizeof *surface);
    ot_operand *moved = ot_alloc(count, sizeof *moved);
    if (!surface || !moved) {
        ot_free(surface);
        ot_free(moved);
        return NULL;
    }
    memcpy(moved, operands, count * sizeof *moved);
    surface->source = *cpt;
    surface->source.operands = moved;
    surface->source.operand_count = count;
    surface->source.options.run.progress = NULL;
    return surface;
}

static ot_status tell_of_buried(const chain *c, ot_trimmings left_out, bool is_implied)
{
    if (!is_implied || left_out.buried == 0 || c->cpt->options.outer)
        return OT_OK;
    return ot_note(c->cpt->options.notes, c->err,
                   "faces that are buried in the solid are ignored, as with `outer`");
}

/* Leaves out the faces that are buried within one operand. */
static ot_status trim_operand(const chain *c, ot_operand *operand, bool is_implied)
{
    if (operand->is_trimmed || !operand->solid.weights)
        return OT_OK;
    operand->is_trimmed = true;
    ot_operand plain = *operand;
    plain.takes_least = true, plain.factor = 1, plain.later_offset = 0;
    ot_surface *surface = surface_from(c->cpt, &plain, 1);
    ot_trimmings left_out = {0};
    bool done = surface && ot_surface_trim(surface, &left_out);
    if (!done || left_out.buried == 0) {
        if (surface)
            surface->source.operand_count = 0;
        ot_surface_free(surface);
        return done ? OT_OK : ot_fail_memory(c->err);
    }
    *operand = (ot_operand){.takes_least = operand->takes_least,
                            .factor = operand->factor,
                            .later_offset = operand->later_offset,
                            .surface = surface};
    return ot_operand_prepare(c->cpt, operand, &surface->mesh)
               ? tell_of_buried(c, left_out, is_implied)
               : ot_fail_memory(c->err);
}

/* Puts the surface so far in place of all the operands. */
static ot_status rebuild(chain *c, bool is_implied)
{
    ot_cpt *cpt = c->cpt;
    bool is_exact = can_be_trimmed(cpt);
    ot_surface *surface = surface_from(cpt, cpt->operands, cpt->operand_count);
    if (!surface)
        return ot_fail_memory(c->err);
    cpt->operands[0] = (ot_operand){.takes_least = true, .factor = 1, .surface = surface};
    cpt->operand_count = 1;
    c->is_bound[INSIDE] = c->is_bound[OUTSIDE] = false;

    ot_trimmings left_out = {0};
    ot_status status = !is_exact                             ? ot_surface_remesh(surface, c->err)
                       : ot_surface_trim(surface, &left_out) ? OT_OK
                                                             : ot_fail_memory(c->err);
    if (status == OT_OK && !ot_operand_prepare(cpt, cpt->operands, &surface->mesh))
        status = ot_fail_memory(c->err);
    if (status == OT_OK && surface->mesh.element_count == 0 && !cpt->options.is_for_surface)
        return ot_note(cpt->options.notes, c->err,
                       "the steps leave no surface, so every distance is infinite");
    return status == OT_OK ? tell_of_buried(c, left_out, is_implied) : status;
}

/* The film that closes a hole for signs is no face, so no offset moves it. A hole that is small
 * for the offset leaves only a dimple. */
static ot_status tell_of_holes(chain *c, double distance)
{
    if (4 * c->hole <= fabs(distance))
        return OT_OK;
    c->hole = 0;
    return ot_note(c->cpt->options.notes, c->err,
                   "the mesh has holes, where an offset or a shell has no face to start from; "
                   "close them first by writing it as a mesh");
}

static ot_status make_distance(chain *c, double offset)
{
    ot_cpt *cpt = c->cpt;
    side where = offset > 0 ? OUTSIDE : INSIDE;
    ot_status status = tell_of_holes(c, offset);
    if (status == OT_OK && c->is_bound[where] && has_surface(cpt))
        return rebuild(c, where == INSIDE);
    for (size_t i = 0; i < cpt->operand_count && status == OT_OK; i++)
        if ((cpt->operands[i].factor > 0) == (where == INSIDE))
            status = trim_operand(c, &cpt->operands[i], true);
    return status;
}

static ot_status offset(chain *c, double distance)
{
    if (distance == 0)
        return OT_OK;
    ot_status status = make_distance(c, distance);
    c->is_bound[distance > 0 ? INSIDE : OUTSIDE] |= distance > 0 || has_surface(c->cpt);
    for (size_t i = 0; i < c->cpt->operand_count; i++)
        c->cpt->operands[i].later_offset += distance;
    return status;
}

static void negate_operands(ot_operand *operands, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        operands[i].takes_least = i == 0 || !operands[i].takes_least;
        operands[i].factor = -operands[i].factor;
        operands[i].later_offset = 0 - operands[i].later_offset;
    }
}

static void negate(chain *c)
{
    bool was_bound = c->is_bound[INSIDE];
    c->is_bound[INSIDE] = c->is_bound[OUTSIDE];
    c->is_bound[OUTSIDE] = was_bound;
    negate_operands(c->cpt->operands, c->cpt->operand_count);
}

static bool make_room(ot_cpt *cpt, size_t extra)
{
    ot_operand *operands = ot_alloc_zeroed(cpt->operand_count + extra, sizeof *operands);
    if (!operands)
        return false;
    if (cpt->operands)
        memcpy(operands, cpt->operands, cpt->operand_count * sizeof *operands);
    ot_free(cpt->operands);
    cpt->operands = operands;
    return true;
}

/* What is not in the shrunken solid, but in the solid. A field that is a distance inside is a
 * maximum of its operands, so the second part can follow the first in the chain. */
static ot_status hollow(chain *c, double thickness)
{
    ot_cpt *cpt = c->cpt;
    if (!has_surface(cpt))
        return ot_fail(c->err, OT_EOPTION,
                       "`shell` needs a solid; `offset` thickens what has none");
    ot_status status = make_distance(c, -thickness);
    size_t count = cpt->operand_count;
    if (status != OT_OK || !make_room(cpt, count))
        return status != OT_OK ? status : ot_fail_memory(c->err);
    for (size_t i = 0; i < count; i++) {
        ot_operand *copy = &cpt->operands[cpt->operand_count++];
        *copy = cpt->operands[i];
        copy->takes_least = false, copy->is_copy = true;
        cpt->operands[i].later_offset -= thickness;
    }
    negate_operands(cpt->operands, count);
    c->is_bound[INSIDE] = true;
    return OT_OK;
}

static ot_status tell_of_doubt(const chain *c, const ot_operand *operand)
{
    const double much = 0.1;
    if (operand->solid.gap > 0)
        return ot_note(
            c->cpt->options.notes, c->err,
            "a curve's ends miss each other by %.3g, so it encloses nothing; `weld` joins them",
            operand->solid.gap);
    if (operand->solid.doubt < much || operand->sign != OT_CPT_SIGN_AUTO)
        return OT_OK;
    return ot_note(c->cpt->options.notes, c->err,
                   "the mesh has %zu open edges, and the side is in doubt near %.0f%% of it; "
                   "for a sheet, use `sign=none` or `sign=normal`",
                   operand->solid.flaws.open_edges, 100 * operand->solid.doubt);
}

static ot_status combine(chain *c, ot_cpt_operation operation, const ot_mesh *mesh)
{
    ot_cpt *cpt = c->cpt;
    if (!make_room(cpt, 1))
        return ot_fail_memory(c->err);
    c->is_bound[operation == OT_CPT_UNION ? INSIDE : OUTSIDE] |= cpt->operand_count > 0;
    ot_operand *operand = &cpt->operands[cpt->operand_count++];
    operand->takes_least = operation == OT_CPT_UNION;
    operand->factor = operation == OT_CPT_SUBTRACT ? -1 : 1;
    if (!ot_operand_prepare(cpt, operand, mesh))
        return ot_fail_memory(c->err);
    cpt->flaws.pieces += operand->solid.flaws.pieces;
    cpt->flaws.open_edges += operand->solid.flaws.open_edges;
    cpt->flaws.turned_faces += operand->solid.flaws.turned_faces;
    c->hole = ot_max(c->hole, operand->solid.hole);
    return tell_of_doubt(c, operand);
}

static ot_status take_step(chain *c, const ot_cpt_step *step)
{
    switch (step->operation) {
    case OT_CPT_OFFSET:
        return offset(c, step->offset);
    case OT_CPT_SHELL:
        return hollow(c, step->offset);
    case OT_CPT_NEGATE:
        negate(c);
        return OT_OK;
    default:
        return combine(c, step->operation, step->mesh);
    }
}

/* The zero set is right as it is, but for faces that coincide, where the field touches 0. */
static ot_status finish(chain *c)
{
    ot_cpt *cpt = c->cpt;
    const ot_cpt_options *options = &cpt->options;
    if (!options->outer && !(options->is_for_surface && can_be_trimmed(cpt)))
        return OT_OK;
    if (cpt->operand_count == 1)
        return options->outer || cpt->flaws.pieces > 1 ? trim_operand(c, cpt->operands, false)
                                                       : OT_OK;
    bool is_shell = options->step_count > 0 &&
                    options->steps[options->step_count - 1].operation == OT_CPT_SHELL;
    if (can_be_trimmed(cpt) || (!is_shell && !options->is_for_surface && has_surface(cpt)))
        return rebuild(c, false);
    return OT_OK;
}

ot_status ot_cpt_take_steps(ot_cpt *cpt, const ot_mesh *mesh, ot_error *err)
{
    chain c = {.cpt = cpt, .err = err};
    ot_status status = combine(&c, OT_CPT_UNION, mesh);
    for (size_t i = 0; i < cpt->options.step_count && status == OT_OK; i++)
        status = take_step(&c, &cpt->options.steps[i]);
    return status == OT_OK ? finish(&c) : status;
}
