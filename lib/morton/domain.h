/* What messages and statistics need to know of a domain. */
#ifndef OT_MORTON_DOMAIN_H
#define OT_MORTON_DOMAIN_H

#include <orthant/morton.h>

/* The domain widened to its cube, rounded so that both give the same keys. */
ot_morton_domain ot_morton_widen(const ot_morton_domain *domain);

/* The first point that is not in the domain, or their number. */
size_t ot_morton_find_outside(const ot_morton_domain *domain, const ot_table *points);

#endif
