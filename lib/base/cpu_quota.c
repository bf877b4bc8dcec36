/* Linux's control groups: version 2 has "QUOTA PERIOD" in cpu.max, version 1 a file for each. */
#include "base/cpu_quota.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Reads up to two numbers, and leaves 0 for what is not there. */
static void read_numbers(double numbers[2], const char *folder, const char *name)
{
    char path[PATH_MAX + 32], line[64] = "", *end;
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "re");
    if (file && !fgets(line, sizeof line, file))
        line[0] = '\0';
    if (file)
        fclose(file);
    numbers[0] = (double)strtoll(line, &end, 10);
    numbers[1] = (double)strtoll(end, NULL, 10);
}

static double quota_of(const char *folder)
{
    double quota[2], period[2];
    read_numbers(quota, folder, "cpu.max");
    if (quota[0] <= 0) {
        read_numbers(quota, folder, "cpu.cfs_quota_us");
        read_numbers(period, folder, "cpu.cfs_period_us");
        quota[1] = period[0];
    }
    return quota[0] > 0 && quota[1] > 0 ? quota[0] / quota[1] : INFINITY;
}

/* Every group above this one limits it too; and a container sees its own group as the top. */
static double least_quota(const char *root, const char *mount, const char *group)
{
    char folder[PATH_MAX];
    size_t top = strlen(root) + strlen(mount);
    if (snprintf(folder, sizeof folder, "%s%s%s", root, mount, group) >= (int)sizeof folder)
        return INFINITY;
    double least = quota_of(folder);
    for (char *slash; (slash = strrchr(folder + top, '/'));) {
        *slash = '\0';
        least = fmin(least, quota_of(folder));
    }
    return least;
}

int ot_cpu_quota(const char *root)
{
    char line[PATH_MAX];
    snprintf(line, sizeof line, "%s/proc/self/cgroup", root);
    FILE *groups = fopen(line, "re");
    double least = INFINITY;
    while (groups && fgets(line, sizeof line, groups)) { /* NUMBER:CONTROLLERS:GROUP */
        line[strcspn(line, "\n")] = '\0';
        const char *group = strstr(line, ":/");
        if (group && strncmp(line, "0::", 3) == 0)
            least = fmin(least, least_quota(root, "/sys/fs/cgroup", group + 1));
        else if (group && (strstr(line, "cpu,") || strstr(line, "cpu:")))
            least = fmin(least, least_quota(root, "/sys/fs/cgroup/cpu", group + 1));
    }
    if (groups)
        fclose(groups);
    return least < INT_MAX ? (int)ceil(least) : 0;
}
