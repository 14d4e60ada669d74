#!/bin/sh
# Runs a compiler through ccache.
#   cached-compiler.sh SOURCE_TREE CCACHE COMPILER ARGUMENT...

# With a base directory, clones in different places share one cache. The sloppiness lets it keep precompiled headers,
# and the depend mode spares each file a run of the preprocessor.
export CCACHE_BASEDIR="$1" CCACHE_SLOPPINESS=pch_defines,time_macros CCACHE_DEPEND=1 CCACHE_PCH_EXTSUM=1
shift

output=
previous=
for argument; do
    [ "$previous" != -o ] || output=$argument
    previous=$argument
done

# A precompiled header has up to 300 MB, which ccache would hash again for every file. It takes a .sum file instead.
case $output in
    *.gch) rm -f "$output.sum" && "$@" && sha1sum <"$output" >"$output.sum" ;;
    *) exec "$@" ;;
esac
