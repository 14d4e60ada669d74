// Debian's Qt is built without the thread sanitizer, which therefore cannot see the order that Qt keeps between
// threads. This tells it of that order and no more, so that every access in Tactus's own code is still checked.

#include <QThread>

#include <sched.h>

void acquire(const void* key) asm("__tsan_acquire");
void release(const void* key) asm("__tsan_release");

using Slot = QtPrivate::QSlotObjectBase;

// The linker's --wrap sends our calls of these three to the second of each pair.
#define INVOKE "_ZN11QMetaObject16invokeMethodImplEP7QObjectPN9QtPrivate15QSlotObjectBaseEN2Qt14ConnectionTypeEPv"
bool real_invoke(QObject* receiver, Slot* slot, Qt::ConnectionType type, void* result) asm("__real_" INVOKE);
bool invoke(QObject* receiver, Slot* slot, Qt::ConnectionType type, void* result) asm("__wrap_" INVOKE);
void real_start(QThread* thread, QThread::Priority priority) asm("__real__ZN7QThread5startENS_8PriorityE");
void start(QThread* thread, QThread::Priority priority) asm("__wrap__ZN7QThread5startENS_8PriorityE");
bool real_wait(QThread* thread, QDeadlineTimer deadline) asm("__real__ZN7QThread4waitE14QDeadlineTimer");
bool wait_for(QThread* thread, QDeadlineTimer deadline) asm("__wrap__ZN7QThread4waitE14QDeadlineTimer");

int sanitizers_clone(int (*body)(void*), void* stack, int flags, void* argument, void* parent_id, void* storage,
                     void* child_id) asm("__interceptor_clone");
int clone_apart(int (*body)(void*), void* stack, int flags, void* argument, void* parent_id, void* storage,
                void* child_id) asm("clone");

const char* suppressions() asm("__tsan_default_suppressions");

namespace {

/// What came before a call was posted comes before the call, and that before the return of one that blocks.
class Relay : public Slot {
public:
    explicit Relay(Slot* slot) : Slot(&pass_on), slot_(slot) {}

private:
    static void pass_on(int operation, Slot* self, QObject* receiver, void** arguments, bool* /*is_equal*/) {
        auto* relay = static_cast<Relay*>(self);
        acquire(relay);
        if (operation == Call) {
            relay->slot_->call(receiver, arguments);
            release(relay);
        } else if (operation == Destroy) {
            relay->slot_->destroyIfLastRef();
            delete relay;
        }
    }

    Slot* slot_;
};

}  // namespace

bool invoke(QObject* receiver, Slot* slot, Qt::ConnectionType type, void* result) {
    auto* relay = new Relay(slot);
    const bool blocks = type == Qt::BlockingQueuedConnection;
    if (blocks) relay->ref();
    release(relay);
    const bool was_taken = real_invoke(receiver, relay, type, result);
    if (blocks) {
        acquire(relay);
        relay->destroyIfLastRef();
    }
    return was_taken;
}

void start(QThread* thread, QThread::Priority priority) {
    QObject::connect(thread, &QThread::finished, [thread] { release(thread); });
    real_start(thread, priority);
}

bool wait_for(QThread* thread, QDeadlineTimer deadline) {
    const bool has_ended = real_wait(thread, deadline);
    if (has_ended) acquire(thread);
    return has_ended;
}

/// QProcess's child shares its parent's memory, and so would switch off the parent's sanitizer along with its own.
int clone_apart(int (*body)(void*), void* stack, int flags, void* argument, void* parent_id, void* storage,
                void* child_id) {
    return sanitizers_clone(body, stack, flags & ~(CLONE_VM | CLONE_VFORK), argument, parent_id, storage, child_id);
}

/// Only what these libraries themselves ask of the C library: their locks around it are invisible. So is the C
/// library's own lock on the time zone.
const char* suppressions() {
    return "called_from_lib:libQt6Core.so\ncalled_from_lib:libQt6DBus.so\ncalled_from_lib:libQt6Gui.so\n"
           "called_from_lib:libglib-2.0.so\ncalled_from_lib:libdbus-1.so\n"
           "called_from_lib:libpulse.so\ncalled_from_lib:libpulsecommon\nrace:tzset_internal\n";
}
