/* glob() over littlefs: the part that an integrator writes. */
#ifndef LITTLEFS_GLOB_H
#define LITTLEFS_GLOB_H

#include <glob.h>
#include <lfs.h>

/* A glob_t whose hooks search `mounted`. Pass it with GLOB_ALTDIRFUNC. */
glob_t littlefs_hooks(lfs_t *mounted);

#endif
