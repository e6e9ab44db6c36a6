/* Reads tokens, two 32-bit numbers each, from the file that is named. Then, for each count on standard
   input, parses them that many times and prints the nanoseconds and the checksum. */
static const uint32_t *next_token;

static inline int yylex(void) {
    yylval = next_token[1];
    next_token += 2;
    return (int)next_token[-2];
}

static void yyerror(const char *message) {
    fprintf(stderr, "%s\n", message);
    exit(1);
}

int main(int count, char **arguments) {
    FILE *file = count == 2 ? fopen(arguments[1], "rb") : NULL;
    if (!file) yyerror("cannot open the tokens");
    fseek(file, 0, SEEK_END);
    size_t size = (size_t)ftell(file);
    rewind(file);
    uint32_t *tokens = calloc(size + 8, 1);
    if (fread(tokens, 1, size, file) != size) yyerror("cannot read the tokens");
    long repeats;
    while (scanf("%ld", &repeats) == 1) {
        struct timespec start, end;
        clock_gettime(CLOCK_MONOTONIC, &start);
        for (long round = 0; round < repeats; round++) {
            next_token = tokens;
            yyparse();
        }
        clock_gettime(CLOCK_MONOTONIC, &end);
        printf("%ld %" PRIu64 "\n", (end.tv_sec - start.tv_sec) * 1000000000L + end.tv_nsec - start.tv_nsec, result);
        fflush(stdout);
    }
    return 0;
}
