/* A file system in memory, behind the GLOB_ALTDIRFUNC hooks. Like GNU make's, its entries are
 * short allocations with little set; like systemd's, it lists neither "." nor "..". */
#ifndef MEMORY_TREE_H
#define MEMORY_TREE_H

#include "check.h"

struct memory_tree {
    /* Whole paths, ending in NULL. A directory ends in "/", and a dead link in "@". */
    const char *const *paths;
    int hides_types;
    int opens, closes, stats, lstats;
    /* The paths opened, with a space after each. */
    const char *opened;
};

extern struct memory_tree tree;

glob_t mount_tree(const char *const *paths);

#endif
