#include "core/review/build_identity.h"

#include <fmt/format.h>
#include <hwy/targets.h>
#include <link.h>

#include <algorithm>
#include <cstring>
#include <span>

namespace tactus::review {
namespace {

using Bytes = std::span<const unsigned char>;

/// They are read from memory, for the file may have been replaced since the program started.
Bytes loaded(const dl_phdr_info& object, const ElfW(Phdr) & segment) {
    // NOLINTNEXTLINE(performance-no-int-to-ptr): the loader gives addresses as numbers
    return {reinterpret_cast<const unsigned char*>(object.dlpi_addr + segment.p_vaddr), segment.p_memsz};
}

std::string build_id_in(Bytes notes, size_t alignment) {
    const auto aligned = [&](size_t size) { return (size + alignment - 1) / alignment * alignment; };
    for (ElfW(Nhdr) note; notes.size() >= sizeof note;) {
        std::memcpy(&note, notes.data(), sizeof note);
        const size_t value_at = aligned(sizeof note + note.n_namesz);
        if (value_at + note.n_descsz > notes.size()) break;
        if (note.n_type == NT_GNU_BUILD_ID && note.n_namesz == sizeof ELF_NOTE_GNU &&
            std::memcmp(&notes[sizeof note], ELF_NOTE_GNU, sizeof ELF_NOTE_GNU) == 0)
            return fmt::format("{:02x}", fmt::join(notes.subspan(value_at, note.n_descsz), ""));
        notes = notes.subspan(std::min(aligned(value_at + note.n_descsz), notes.size()));
    }
    return {};
}

struct BuildIds {
    std::string own;
    std::string mathematics;
};

int take_build_id(dl_phdr_info* object, size_t /*size*/, void* found) {
    const auto own_code = reinterpret_cast<ElfW(Addr)>(&take_build_id);
    std::string id;
    bool is_own = false;
    for (const ElfW(Phdr) & segment : std::span(object->dlpi_phdr, object->dlpi_phnum)) {
        const ElfW(Addr) start = object->dlpi_addr + segment.p_vaddr;
        is_own |= segment.p_type == PT_LOAD && own_code >= start && own_code < start + segment.p_memsz;
        if (segment.p_type == PT_NOTE && id.empty())
            id = build_id_in(loaded(*object, segment), std::max<size_t>(segment.p_align, sizeof(ElfW(Word))));
    }
    BuildIds& ids = *static_cast<BuildIds*>(found);
    if (is_own) ids.own = id;
    if (std::strstr(object->dlpi_name, "/libm.so") != nullptr) ids.mathematics = id;
    return 0;
}

}  // namespace

const std::string& build_identity() {
    static const std::string identity = [] {
        BuildIds ids;
        dl_iterate_phdr(take_build_id, &ids);
        return ids.own.empty() ? "" : fmt::format("{} {} {:x}", ids.own, ids.mathematics, hwy::SupportedTargets());
    }();
    return identity;
}

}  // namespace tactus::review
