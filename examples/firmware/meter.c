#include "meter.h"

#include <stdint.h>

size_t heap_used, heap_peak, heap_limit = SIZE_MAX;

/* The linker's --wrap sends every call here. Each block's size is kept in front of it, which leaves
 * the block aligned to only four bytes, as ESP-IDF's malloc does. */
void *__real_malloc(size_t);
void __real_free(void *);

void *__wrap_malloc(size_t size) {
    uint32_t *block = size <= heap_limit - heap_used ? __real_malloc(size + sizeof *block) : NULL;
    if (!block) return NULL;
    *block = size;
    heap_used += size;
    if (heap_used > heap_peak) heap_peak = heap_used;
    return block + 1;
}

void __wrap_free(void *pointer) {
    if (!pointer) return;
    uint32_t *block = (uint32_t *)pointer - 1;
    heap_used -= *block;
    __real_free(block);
}

size_t stack_taken_by(void (*function)(void)) {
    enum { WORDS = 2048, PAINT = 0x5aa5c33c };
    volatile uint32_t *top;
#ifdef __riscv
    __asm__ volatile("mv %0, sp" : "=r"(top));
#else
    __asm__ volatile("mov %0, sp" : "=r"(top));
#endif
    for (int depth = 1; depth <= WORDS; depth++) top[-depth] = PAINT;
    function();
    int depth = WORDS;
    while (top[-depth] == PAINT) depth--;
    return depth * sizeof *top;
}
