/* QEMU's Cortex-M boards. */
__flash = 0x00000000;
__flash_size = 1M;
__ram = 0x20000000;
__ram_size = 512K;
__stack_size = 16K;

INCLUDE picolibc.ld
