/* Measures the heap and the stack, and makes the heap small. */
#ifndef METER_H
#define METER_H

#include <stddef.h>

/* The bytes asked of malloc, without its own overhead. Requests past the limit fail. */
extern size_t heap_used, heap_peak, heap_limit;

/* Runs `function`, and returns how much stack it took. */
size_t stack_taken_by(void (*function)(void));

#endif
