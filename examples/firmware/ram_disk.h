/* littlefs in RAM. */
#ifndef RAM_DISK_H
#define RAM_DISK_H

#include <lfs.h>

/* Formats and mounts the disk. Null on failure. */
lfs_t *mount_ram_disk(void);

/* Creates an empty file, or for a path without a dot, a directory. Nonzero on failure. */
int create(lfs_t *volume, const char *path);

#endif
