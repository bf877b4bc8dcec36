/* The method `auto`, and the tuning of all methods. */
#ifndef OT_ORQ_CHOOSE_H
#define OT_ORQ_CHOOSE_H

#include "orq/index.h"

ot_orq_tuning ot_orq_tune(const ot_orq_index *index, const ot_orq_options *options);

/* Builds the structure that suits the expected queries. False if memory runs out. */
bool ot_orq_use_best(ot_orq_index *index, const ot_orq_options *options, int threads);

/* Replaces the index's structure. False if memory runs out. */
bool ot_orq_use(ot_orq_index *index, const ot_orq_structure *structure, int threads);

#endif
