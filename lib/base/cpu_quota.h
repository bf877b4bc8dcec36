/* The processor time that a container allows. */
#ifndef OT_BASE_CPU_QUOTA_H
#define OT_BASE_CPU_QUOTA_H

/* How many cores' worth the process's control groups grant, rounded up; 0 if there is no limit.
 * `root` comes before the paths in /proc and /sys, and is "" but in tests. */
int ot_cpu_quota(const char *root);

#endif
