// Runs an AES instruction if Highway finds that it may. It shows that the checks see one, and that hide_aes works.
#include <hwy/targets.h>

int main() {
#ifdef __aarch64__
    if (hwy::SupportedTargets() & HWY_NEON) asm volatile(".arch_extension aes\naese v0.16b, v0.16b" ::: "v0");
#endif
}
