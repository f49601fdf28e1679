#!/usr/bin/env bash
# Runs Landfall from an unpacked archive, where this file is bin/landfall. JAVA_OPTS goes to the JVM.
set -euo pipefail

self=$(readlink -f "${BASH_SOURCE[0]}")
root=${self%/*/*}
jar=$root/libexec/landfall.jar

# The installation may be read-only, and the class-data archive names the jar, so each one gets a folder in the cache.
# Its date cannot tell that an older release has replaced a newer one in the same place; the build's name does.
read -r build <"$root/libexec/build"
caches=${XDG_CACHE_HOME:-${HOME:+$HOME/.cache}}
cache=${caches:+$caches/landfall/$build$root}

# shellcheck source=cli/src/main/launcher/run.sh
source "$root/libexec/run.sh"
