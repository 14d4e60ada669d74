# Reads compile_commands.json, and then a file name a line. Prints a batch a line: files that have the same flags, and
# no name in common in their unnamed namespaces. The commands' `run` functions are overloads.
NR == FNR {
    if (match($0, / -o [^ ]+ -c /)) {
        path = substr($0, RSTART + RLENGTH)
        sub(/",?$/, "", path)
        if (!(path in flags)) flags[path] = substr($0, 1, RSTART)
    }
    next
}

{
    split("", names)
    private = 0
    while ((getline line < $0) > 0) {
        if (line ~ /^(namespace \{|\}  \/\/ namespace)$/) private = line ~ /\{/
        else if (private && line ~ /^[a-zA-Z]/ && line !~ /^(TEST|RC_|INSTANTIATE|template|public|protected|private|using .*::.*;)/) {
            if (line !~ /^int run\(const /) {
                sub(/ *(\(|\{| =| : |;).*/, "", line)
                sub(/.*[ &*]/, "", line)
            }
            names[line]
        }
    }
    close($0)
    # A kernel's file includes itself, once for each instruction set.
    own = flags[root "/" $0] ($0 ~ /^core\/kernels\// ? $0 : "")
    for (batch = 1; batch <= batches; ++batch) {
        fits = batch_flags[batch] == own && size[batch] < 40
        for (name in names) if ((batch, name) in taken) fits = 0
        if (fits) break
    }
    if (batch > batches) batch_flags[batches = batch] = own
    for (name in names) taken[batch, name]
    files[batch] = files[batch] " " $0
    ++size[batch]
}

END { for (batch = 1; batch <= batches; ++batch) print files[batch] }
