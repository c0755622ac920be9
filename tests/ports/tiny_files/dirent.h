/* picolibc leaves this header to the board's file system. This one gives no types. */
#ifndef DIRENT_H
#define DIRENT_H

typedef struct directory DIR;

struct dirent {
    char d_name[16];
};

DIR *opendir(const char *path);
struct dirent *readdir(DIR *directory);
int closedir(DIR *directory);

#endif
