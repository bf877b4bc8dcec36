/* What ot_cpt_create() prepares, and how one task's sites are answered from it. */
#ifndef OT_CPT_PLAN_H
#define OT_CPT_PLAN_H

#include <stdalign.h>

#include <orthant/cpt.h>

#include "cpt/search/methods.h"
#include "cpt/sign/solid.h"

/* Fourth powers of lengths must neither overflow nor vanish. */
#define OT_CPT_LARGEST 1e60
#define OT_CPT_SMALLEST 1e-60

typedef struct ot_surface ot_surface;

/* A term of the field: factor * distance - later_offset. */
typedef struct {
    bool takes_least; /* of it and the terms before, as a union does; else the greatest */
    double factor;    /* 1 or -1 */
    double later_offset;
    bool is_copy;    /* all below is another operand's */
    bool is_trimmed; /* it is known to have no buried faces */
    ot_cpt_sign sign;
    ot_model model;         /* with no slots, for a surface that is empty */
    ot_solid solid;         /* for signs by winding */
    ot_incidence incidence; /* for signs by normals, and for csc */
    ot_surface *surface;    /* if the mesh is not the caller's */
} ot_operand;

struct ot_cpt {
    ot_cpt_options options; /* with the defaults filled in, and an infinite band for none */
    int dim;
    int method;
    size_t components;
    bool needs_closest; /* the fields are more than the distance alone */
    ot_cpt_flaws flaws;
    size_t operand_count;
    ot_operand *operands;
};

typedef struct {
    uint32_t operand, slot;
} ot_origin;

/* The surface of what some steps made, facing outward. Their field still tells the sides. */
struct ot_surface {
    ot_cpt source;
    ot_mesh mesh;
    ot_origin *origins; /* of its elements, in the source; NULL if no field needs them */
};

void ot_surface_free(ot_surface *surface);

/* Lays a mesh out for searches and signs. False if memory runs out. */
bool ot_operand_prepare(const ot_cpt *cpt, ot_operand *operand, const ot_mesh *mesh);

/* The same operands, asked quietly for the distance alone within `band`. It owns nothing. */
ot_cpt ot_cpt_view(const ot_cpt *cpt, double band);

/* A box that holds the whole surface. */
ot_box3 ot_cpt_bounds(const ot_cpt *cpt);

/* The search for so many sites. */
ot_search_method *ot_cpt_choose_search(const ot_cpt *cpt, size_t site_count);

/* How far from an operand its distance can still matter. */
double ot_operand_reach(const ot_cpt *cpt, const ot_operand *operand);

/* A worker's memory. After ot_cpt_answer(), the arrays hold the sites' results. */
typedef struct {
    alignas(OT_CACHE_LINE) ot_doubles distances; /* signed; not yet cut off at the band */
    ot_ids winners, deciders; /* the slot, and the operand that it is in; only for needs_closest */
    ot_doubles other_distances;
    ot_ids other_winners;
    ot_search_scratch search;
    ot_inside_scratch side;
} ot_cpt_worker;

/* One call's work on some sites. */
typedef struct {
    const ot_cpt *cpt;
    ot_search_method *search;
    int threads;
    ot_cpt_worker *workers;
    ot_voronoi *cells; /* for each operand; filled if csc needs them */
} ot_cpt_job;

/* For sites within `domain`. False if memory runs out; end the job even then. */
bool ot_cpt_job_start(ot_cpt_job *job, const ot_cpt *cpt, size_t site_count, ot_box3 domain);
void ot_cpt_job_end(ot_cpt_job *job);

/* False if memory runs out. */
bool ot_cpt_answer(const ot_cpt_job *job, ot_cpt_worker *worker, const ot_sites *sites);

/* Only the sign of the field, which is quicker. False if memory runs out. */
bool ot_cpt_sides(const ot_cpt *cpt, ot_cpt_worker *worker, const ot_sites *sites, double *sides);

/* Writes the fields of `count` answered sites, from site `first`. */
void ot_cpt_write_fields(const ot_cpt *cpt, const ot_cpt_worker *worker, const ot_sites *sites,
                         size_t first, size_t count, double *to);

/* Writes those of `count` sites that are outside and beyond the band. */
void ot_cpt_write_beyond(const ot_cpt *cpt, size_t count, double *to);

/* How many components a field has. */
size_t ot_cpt_field_width(const ot_cpt *cpt, ot_cpt_field field);

#endif
