# shellcheck shell=bash
# A virtual screen with Tactus's window on it, and the means to work it. To be sourced; $work is an empty folder.

# start_screen WIDTHxHEIGHT
start_screen() {
    local number
    read -r number < <(exec Xvfb -displayfd 1 -screen 0 "$1x24" -nolisten tcp 2>/dev/null)
    screen=$!
    export DISPLAY=:$number QT_QPA_PLATFORM=xcb
    unset QT_SCALE_FACTOR QT_SCREEN_SCALE_FACTORS QT_QPA_PLATFORMTHEME WAYLAND_DISPLAY XDG_CURRENT_DESKTOP

    # Dialogs get the keyboard only from a window manager. With no title bar, the window fills the screen.
    cat >"$work/openbox.xml" <<XML
<openbox_config xmlns="http://openbox.org/3.4/rc">
  <applications><application class="*"><decor>no</decor></application></applications>
</openbox_config>
XML
    openbox --config-file "$work/openbox.xml" --startup "touch $work/managed" >/dev/null 2>&1 &
    wait_for test -e "$work/managed"
    rm "$work/managed"
}

# wait_for COMMAND...
wait_for() {
    for _ in {1..300}; do
        "$@" >/dev/null 2>&1 && return
        sleep 0.2
    done
    echo "pictures: this never succeeded: $*" >&2
    return 1
}

# open_window [ARGUMENT...]
open_window() {
    tactus "$@" &
    window=$!
    wait_for xdotool search --onlyvisible --pid "$window"
    sleep 1
}

close_window() {
    kill "$window"
    wait "$window"
}

press() {
    for key; do xdotool key "$key" sleep 0.6; done
}

write() {
    xdotool type "$1"
    sleep 0.4
}

# click X Y
click() {
    xdotool mousemove "$1" "$2" sleep 0.2 click 1 sleep 0.6
}

# Until the window has stopped changing, as when an analysis is over.
settle() {
    local before='' now
    for _ in {1..60}; do
        sleep 1.5
        now=$(import -window root rgb:- | cksum)
        [[ $now == "$before" ]] && return
        before=$now
    done
    echo "pictures: the window does not come to rest" >&2
    return 1
}

# shrink FILE [OPERATION...]: a palette without dithering takes a third of the bytes.
shrink() {
    convert "$@" -strip +dither -colors 255 -quality 90 "PNG8:$1"
}

# shoot FILE [OPERATION...]
shoot() {
    xdotool mousemove 36 600 sleep 0.5 # where there is no tool tip
    import -window root "$1"
    shrink "$@"
    echo "$1"
}
