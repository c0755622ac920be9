/* Replaces malloc, to count the requests and refuse chosen ones. */
#ifndef HEAP_H
#define HEAP_H

extern _Atomic long requests, live_blocks, live_bytes, peak_bytes;

/* Counts requests from zero, and refuses those numbered `first` to `last`, from 1. */
void refuse_requests(long first, long last);

#endif
