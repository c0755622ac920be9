#include "ram_disk.h"

#include <string.h>

enum { BLOCK_BYTES = 512, BLOCKS = 128, CACHE_BYTES = 64, LOOKAHEAD_BYTES = 16 };

static uint8_t disk[BLOCKS][BLOCK_BYTES];
static uint8_t read_cache[CACHE_BYTES], write_cache[CACHE_BYTES], lookahead[LOOKAHEAD_BYTES];

static int read_block(const struct lfs_config *config, lfs_block_t block, lfs_off_t offset,
                      void *to, lfs_size_t size) {
    (void)config;
    memcpy(to, &disk[block][offset], size);
    return 0;
}

static int write_block(const struct lfs_config *config, lfs_block_t block, lfs_off_t offset,
                       const void *from, lfs_size_t size) {
    (void)config;
    memcpy(&disk[block][offset], from, size);
    return 0;
}

static int erase_block(const struct lfs_config *config, lfs_block_t block) {
    memset(disk[block], 0xff, config->block_size);
    return 0;
}

static int sync_disk(const struct lfs_config *config) {
    (void)config;
    return 0;
}

lfs_t *mount_ram_disk(void) {
    static const struct lfs_config config = {
        .read = read_block,
        .prog = write_block,
        .erase = erase_block,
        .sync = sync_disk,
        .read_size = 16,
        .prog_size = 16,
        .block_size = BLOCK_BYTES,
        .block_count = BLOCKS,
        .block_cycles = -1,
        .cache_size = CACHE_BYTES,
        .lookahead_size = LOOKAHEAD_BYTES,
        .read_buffer = read_cache,
        .prog_buffer = write_cache,
        .lookahead_buffer = lookahead,
    };
    static lfs_t volume;
    return lfs_format(&volume, &config) || lfs_mount(&volume, &config) ? NULL : &volume;
}

int create(lfs_t *volume, const char *path) {
    uint8_t cache[CACHE_BYTES];
    struct lfs_file_config config = {.buffer = cache};
    lfs_file_t file;
    if (!strchr(path, '.')) return lfs_mkdir(volume, path);
    return lfs_file_opencfg(volume, &file, path, LFS_O_WRONLY | LFS_O_CREAT, &config) ||
           lfs_file_close(volume, &file);
}
