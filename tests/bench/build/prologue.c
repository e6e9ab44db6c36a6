#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

/* The same as `Value for u64` in src/value.rs. */
static inline uint64_t leaf(uint64_t payload) { return payload; }
static inline uint64_t un(uint64_t tag, uint64_t a) { return a * 5 + tag; }
static inline uint64_t bin(uint64_t tag, uint64_t a, uint64_t b) { return a * 3 + (b ^ tag); }
static inline uint64_t join(uint64_t a, uint64_t b) { return a + b; }

static uint64_t result;
static inline int yylex(void);
static void yyerror(const char *message);
