// The decoder on a PC: rows of comma-separated samples in, one estimate a line out.
// Only the Makefile defines SEMGX_REPLAY, so a firmware project gets no second main.
#include "semgx_decoder.h"

#ifdef SEMGX_REPLAY

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define USER_MISTAKE 2
#define LONGEST_CELL 400
#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

static semgx_decoder decoder;
static double first_rows[SEMGX_WINDOW][SEMGX_CHANNELS], offsets[SEMGX_CHANNELS];
static unsigned long line, estimates, flagged;

static void refuse(const char *problem) {
    static const char *const names[] = SEMGX_CHANNEL_NAMES;
    fprintf(stderr, "Error: line %lu %s. A row holds only these %d comma-separated numbers, ", line,
            problem, SEMGX_CHANNELS);
    fputs("with no header or time:", stderr);
    for (int c = 0; c < SEMGX_CHANNELS; c++)
        fprintf(stderr, "%s %s", c ? "," : "", names[c]);
    fputs(".\n", stderr);
    exit(USER_MISTAKE);
}

// Reads one cell without its surrounding space. Returns what ended it: ',', '\n' or EOF.
static int read_cell(char *cell) {
    int length = 0, c;
    while ((c = getchar()) != EOF && c != ',' && c != '\n') {
        if (length == LONGEST_CELL || c == '\0')
            refuse("is not text of numbers");
        if (length || !isspace(c))
            cell[length++] = (char)c;
        if (line == 1 && length == 3 && !memcmp(cell, BYTE_ORDER_MARK, 3))
            length = 0;
    }
    while (length && isspace((unsigned char)cell[length - 1]))
        length--;
    cell[length] = '\0';
    return c;
}

static double number_in(const char *cell) {
    char *end;
    const double value = strtod(cell, &end);
    if (*end)
        refuse("has a cell that is not a number");
    return *cell && fabs(value) < (double)SEMGX_LARGEST_SAMPLE ? value : (double)NAN;
}

// Returns false at the end of the input. A blank line is a missing sample if there is one channel,
// and is passed over otherwise. A row may end in a comma.
static bool read_row(double *sample) {
    char cell[LONGEST_CELL + 1];
    int end;
    do {
        line++;
        end = read_cell(cell);
    } while (end == '\n' && !*cell && SEMGX_CHANNELS > 1);
    if (end == EOF && !*cell)
        return false;
    sample[0] = number_in(cell);
    for (int c = 1; c < SEMGX_CHANNELS; c++) {
        if (end != ',')
            refuse("has too few cells");
        end = read_cell(cell);
        sample[c] = number_in(cell);
    }
    if (end == ',' && (read_cell(cell) == ',' || *cell))
        refuse("has too many cells");
    return true;
}

static void print_estimate(const semgx_estimate *estimate, bool with_status) {
#if SEMGX_CLASSES
    static const char *const cells[] = SEMGX_CLASS_CELLS;
    fputs(estimate->decided == SEMGX_REJECTED ? "nan" : cells[estimate->decided], stdout);
#else
    printf("%.8g", (double)estimate->value);
#endif
    if (with_status)
        printf(",%u", (unsigned)estimate->status);
    putchar('\n');
    fflush(stdout);
}

// Text can have more digits than a float, and an offset would use them up. So where the filters
// remove it anyway, it comes off before rounding. The value nearest to 0 is never a spike.
static double offset_of(int muscle, int rows) {
    double nearest = (double)NAN;
    for (int i = 0; i < rows; i++) {
        if (isnan(nearest) || fabs(first_rows[i][muscle]) < fabs(nearest))
            nearest = first_rows[i][muscle];
    }
    return SEMGX_IGNORES_OFFSET && !isnan(nearest) ? nearest : 0.0;
}

static void decode(const double *row, bool with_status) {
    float sample[SEMGX_CHANNELS];
    semgx_estimate estimate;
    for (int c = 0; c < SEMGX_CHANNELS; c++)
        sample[c] = (float)(row[c] - offsets[c]);
    if (semgx_push(&decoder, sample, &estimate)) {
        print_estimate(&estimate, with_status);
        estimates++;
        flagged += estimate.status != 0;
    }
}

static int replay(bool with_status) {
    int rows = 0;
    while (rows < SEMGX_WINDOW && read_row(first_rows[rows]))
        rows++;
    for (int m = 0; m < SEMGX_MUSCLES; m++)
        offsets[m] = offset_of(m, rows);
    semgx_reset(&decoder);
    for (int i = 0; i < rows; i++)
        decode(first_rows[i], with_status);
    for (double row[SEMGX_CHANNELS]; read_row(row);)
        decode(row, with_status);
    if (!estimates)
        fprintf(stderr, "Note: the input is shorter than a window of %d rows.\n", SEMGX_WINDOW);
    if (flagged && !with_status)
        fprintf(stderr, "Note: %lu of %lu windows had missing samples or a flat channel. %s\n",
                flagged, estimates, "--status shows which.");
    return ferror(stdin) || ferror(stdout) ? EXIT_FAILURE : EXIT_SUCCESS;
}

static int self_test(void) {
    const int wrong = semgx_self_test(&decoder);
    if (wrong)
        printf("The self-test FAILED: %d estimates differ from Python's.\n", wrong);
    else
        puts("The self-test passed.");
    return wrong ? EXIT_FAILURE : EXIT_SUCCESS;
}

int main(int argc, char **argv) {
    if (argc == 1 || (argc == 2 && !strcmp(argv[1], "--status")))
        return replay(argc == 2);
    if (argc == 2 && !strcmp(argv[1], "--self-test"))
        return self_test();
    fputs("Usage: replay [--status] < SAMPLES.csv\n       replay --self-test\n", stderr);
    return USER_MISTAKE;
}

#endif
