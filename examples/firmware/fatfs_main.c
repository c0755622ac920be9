/* Globs FatFs on a RAM disk, and checks the answers. */
#include "check.h"
#include "fatfs_glob.h"

#include <ff.h>
#include <string.h>

/* It needs the types of ff.h. */
#include <diskio.h>

static BYTE disk[256][FF_MAX_SS];

DSTATUS disk_initialize(BYTE drive) { return drive ? STA_NODISK : 0; }
DSTATUS disk_status(BYTE drive) { return disk_initialize(drive); }

DRESULT disk_read(BYTE drive, BYTE *to, LBA_t sector, UINT count) {
    return (void)drive, memcpy(to, disk[sector], count * sizeof *disk), RES_OK;
}

DRESULT disk_write(BYTE drive, const BYTE *from, LBA_t sector, UINT count) {
    return (void)drive, memcpy(disk[sector], from, count * sizeof *disk), RES_OK;
}

DRESULT disk_ioctl(BYTE drive, BYTE command, void *answer) {
    if (command == GET_SECTOR_COUNT) *(LBA_t *)answer = COUNT(disk);
    if (command == GET_BLOCK_SIZE) *(DWORD *)answer = 1;
    return (void)drive, RES_OK;
}

static int finds(const char *pattern, int flags, const char *paths) {
    char text[100] = "";
    glob_t found = fatfs_hooks();
    int code = glob(pattern, flags | GLOB_ALTDIRFUNC | GLOB_ERR, NULL, &found);
    for (size_t i = 0; i < found.gl_pathc; i++) strcat(strcat(text, " "), found.gl_pathv[i]);
    globfree(&found);
    return code == (*paths ? 0 : GLOB_NOMATCH) && !strcmp(text, paths);
}

int main(void) {
    static const char *const files[] = {"BOOT.CFG", "log/A.TXT", "log/a long name.txt"};
    static BYTE scratch[FF_MAX_SS];
    static FATFS volume;
    static FIL file;
    CHECK(f_mkfs("0:", &(MKFS_PARM){.fmt = FM_FAT | FM_SFD}, scratch, sizeof scratch) == FR_OK);
    CHECK(f_mount(&volume, "0:", 1) == FR_OK && f_mkdir("log") == FR_OK);
    for (size_t i = 0; i < COUNT(files); i++)
        CHECK(f_open(&file, files[i], FA_CREATE_NEW) == FR_OK && f_close(&file) == FR_OK);

    CHECK(finds("*", GLOB_MARK, " BOOT.CFG log/"));
    CHECK(finds("./*", 0, " ./BOOT.CFG ./log"));
    CHECK(finds("0:/*", 0, " 0:/BOOT.CFG 0:/log"));
    CHECK(finds("0:/", 0, " 0:/"));
    CHECK(finds("0:/LOG/*.txt", GLOB_NOCASE, " 0:/log/a long name.txt 0:/log/A.TXT"));
    CHECK(finds("RAM:/log/*.txt", GLOB_NOCASE, " RAM:/log/a long name.txt RAM:/log/A.TXT"));
    CHECK(finds("0:log/*", GLOB_NOCASE, " 0:log/a long name.txt 0:log/A.TXT"));
    CHECK(finds("ram:", GLOB_NOCASE | GLOB_MARK, " ram:/"));
    CHECK(finds("7:/", 0, "") && finds("ROM:/", GLOB_NOCASE, ""));
    CHECK(finds("BOOT.CFG/*", 0, ""));
    puts("all answers are right on FatFs");
    return 0;
}
