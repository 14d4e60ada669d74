// Preloaded, it reports the features of a Raspberry Pi 3 or 4. Every processor that qemu emulates has AES; these do
// not.
#include <dlfcn.h>
#include <sys/auxv.h>

extern "C" unsigned long getauxval(unsigned long type) noexcept {
    constexpr unsigned long fp_asimd_evtstrm_crc32_cpuid = 0x887;
    const auto real = reinterpret_cast<decltype(&getauxval)>(dlsym(RTLD_NEXT, "getauxval"));
    return type == AT_HWCAP ? real(type) & fp_asimd_evtstrm_crc32_cpuid : real(type);
}
