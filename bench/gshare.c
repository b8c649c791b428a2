/* The gshare loop in C, over a decoded trace on standard input: a count, the addresses, then the outcomes. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

int main(int argc, char **argv) {
  uint32_t count;
  if (argc != 4 || fread(&count, 4, 1, stdin) != 1) return 2;
  int index_bits = atoi(argv[1]), history_bits = atoi(argv[2]), rounds = atoi(argv[3]);
  uint32_t *pc = malloc(4 * (size_t)count);
  uint8_t *taken = malloc(count), *counters = malloc(1u << index_bits);
  if (fread(pc, 4, count, stdin) != count || fread(taken, 1, count, stdin) != count) return 2;
  uint32_t index_mask = (1u << index_bits) - 1, history_mask = (1u << history_bits) - 1;

  while (rounds--) {
    struct timespec start, end;
    clock_gettime(CLOCK_MONOTONIC, &start);
    memset(counters, 2, 1u << index_bits);
    uint32_t history = 0, misses = 0;
    for (uint32_t branch = 0; branch < count; branch++) {
      uint32_t index = (pc[branch] ^ (history << (index_bits - history_bits))) & index_mask;
      int counter = counters[index], outcome = taken[branch];
      misses += (counter >> 1) ^ outcome;
#ifdef BRANCH_FREE
      int moved = counter + 2 * outcome - 1;
      counters[index] = moved - (moved >> 2);
#else
      if (outcome && counter < 3) counters[index]++;
      if (!outcome && counter > 0) counters[index]--;
#endif
      history = ((history << 1) | outcome) & history_mask;
    }
    clock_gettime(CLOCK_MONOTONIC, &end);
    printf("%u %.9f\n", misses, (end.tv_sec - start.tv_sec) + (end.tv_nsec - start.tv_nsec) / 1e9);
  }
  return 0;
}
