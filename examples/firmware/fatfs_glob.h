/* glob() on FatFs. */
#ifndef FATFS_GLOB_H
#define FATFS_GLOB_H

#include <glob.h>

/* A glob_t with its hooks set, for use with GLOB_ALTDIRFUNC. */
glob_t fatfs_hooks(void);

#endif
