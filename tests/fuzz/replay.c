/* Stands in for libFuzzer: runs a target once on each file that is named. */
#include "target.h"

int main(int argc, char **argv)
{
    for (int i = 1; i < argc; i++) {
        static uint8_t data[1 << 16];
        FILE *file = fopen(argv[i], "rb");
        EXPECT(file);
        size_t size = fread(data, 1, sizeof data, file);
        EXPECT(feof(file) && fclose(file) == 0);
        LLVMFuzzerTestOneInput(data, size);
    }
    return 0;
}
