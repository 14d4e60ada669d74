# Installs with the component `programs`, and with the half of it, `cli` or `window`, that makes a package.
function(tactus_install half)
    install(${ARGN} COMPONENT programs)
    install(${ARGN} COMPONENT ${half} EXCLUDE_FROM_ALL)
endfunction()
