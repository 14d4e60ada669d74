// A loadable module, and no part of tactus::core. It knows DICOM's encodings and nothing of ECGs.

#include <dcmtk/dcmdata/dcdeftag.h>
#include <dcmtk/dcmdata/dcdict.h>
#include <dcmtk/dcmdata/dcfilefo.h>
#include <dcmtk/dcmdata/dcistrmf.h>
#include <dcmtk/dcmdata/dcostrmb.h>
#include <dcmtk/dcmdata/dcsequen.h>
#include <dcmtk/oflog/oflog.h>

#include <bit>
#include <cstdlib>
#include <stdexcept>

#include "core/record/dicom/data_set.h"

namespace tactus::dicom {
namespace {

static_assert(std::endian::native == std::endian::little, "samples are handed to DCMTK as they lie in memory");

/// No text that is used is longer, and spelling out a long binary value would be slow.
constexpr Uint32 longest_value_bytes = 1 << 20;

void check(const OFCondition& status) {
    if (status.bad()) throw std::runtime_error(status.text());
}

void prepare() {
    OFLog::getLogger("dcmtk").setLogLevel(OFLogger::OFF_LOG_LEVEL);
    if (!dcmDataDict.isDictionaryLoaded()) throw std::runtime_error("DCMTK's data dictionary is not installed");
}

/// DCMTK recurses into sequences without a limit. This ends the input before they can overflow the stack.
class ShallowStream : public DcmInputFileStream {
public:
    using DcmInputFileStream::DcmInputFileStream;

    offile_off_t avail() override {
        // Enough for dozens of levels, where a waveform has four.
        constexpr intptr_t most_stack_bytes = 128 << 10;
        is_too_deep = is_too_deep || std::abs(base_ - stack_position()) > most_stack_bytes;
        return is_too_deep ? 0 : DcmInputFileStream::avail();
    }

    bool is_too_deep = false;

private:
    static intptr_t stack_position() { return reinterpret_cast<intptr_t>(__builtin_frame_address(0)); }

    intptr_t base_ = stack_position();
};

DataSet decode(DcmItem& item, size_t file_bytes) {
    DataSet data;
    for (DcmObject* object = item.nextInContainer(nullptr); object; object = item.nextInContainer(object)) {
        if (object->getTag().isPrivate()) continue;
        Element element{static_cast<Tag>(uint32_t{object->getGTag()} << 16 | object->getETag())};
        auto& source = static_cast<DcmElement&>(*object);
        if (object->ident() == EVR_SQ) {
            for (DcmObject* inner = source.nextInContainer(nullptr); inner; inner = source.nextInContainer(inner))
                element.items.push_back(decode(static_cast<DcmItem&>(*inner), file_bytes));
        } else if (const Uint32 size = source.getLength(); holds_samples(element.tag) && size > 0) {
            if (!source.valueLoaded() && size > file_bytes) throw std::runtime_error("the samples are cut short");
            element.value.resize(size);
            check(source.getPartialValue(element.value.data(), 0, size, nullptr, EBO_LittleEndian));
        } else if (OFString text; size <= longest_value_bytes && source.getOFStringArray(text).good()) {
            element.value.assign(text.c_str(), text.size());
        }
        data.push_back(std::move(element));
    }
    return data;
}

DataSet read_file(const char* path) {
    prepare();
    ShallowStream stream(path);
    check(stream.status());
    DcmFileFormat file;
    file.transferInit();
    const OFCondition status = file.read(stream);
    file.transferEnd();
    if (stream.is_too_deep) throw std::runtime_error("its sequences are nested too deeply");
    if (status == EC_StreamNotifyClient || status == EC_InvalidStream)
        throw std::runtime_error("it ends inside an element, near byte " + std::to_string(stream.tell()));
    if (status.bad()) throw std::runtime_error(status.text() + (", near byte " + std::to_string(stream.tell())));

    // If this fails, the texts stay as they are, and the caller takes them for Latin-1.
    static_cast<void>(file.convertToUTF8());
    return decode(*file.getDataset(), OFStandard::getFileSize(path));
}

void encode(DataSet& data, DcmItem& item) {
    for (Element& element : data) {
        const auto number = static_cast<uint32_t>(element.tag);
        DcmTag tag(static_cast<Uint16>(number >> 16), static_cast<Uint16>(number));
        if (holds_samples(element.tag)) {
            const std::string bytes = std::move(element.value);
            tag.setVR(EVR_OW);
            check(item.putAndInsertUint16Array(tag, reinterpret_cast<const Uint16*>(bytes.data()), bytes.size() / 2));
        } else if (tag.getEVR() == EVR_SQ) {
            check(item.insertEmptyElement(tag));
            for (DataSet& inner : element.items) {
                DcmItem* added = nullptr;
                constexpr int at_the_end = -2;
                check(item.findOrCreateSequenceItem(tag, added, at_the_end));
                encode(inner, *added);
            }
        } else {
            check(item.putAndInsertString(tag, element.value.c_str()));
        }
    }
}

void write_file(DataSet& data, const std::function<void(std::string_view)>& sink) {
    prepare();
    DcmFileFormat file;
    encode(data, *file.getDataset());
    std::vector<char> buffer(1 << 20);
    DcmOutputBufferStream stream(buffer.data(), std::ssize(buffer));
    file.transferInit();
    OFCondition status = EC_StreamNotifyClient;
    while (status == EC_StreamNotifyClient) {
        status = file.write(stream, EXS_LittleEndianExplicit, EET_UndefinedLength, nullptr);
        void* bytes = nullptr;
        offile_off_t size = 0;
        stream.flushBuffer(bytes, size);
        sink({static_cast<const char*>(bytes), static_cast<size_t>(size)});
    }
    file.transferEnd();
    check(status);
}

}  // namespace
}  // namespace tactus::dicom

extern "C" const tactus::dicom::Codec tactus_dicom_codec_1{tactus::dicom::read_file, tactus::dicom::write_file};
