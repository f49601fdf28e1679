#!/usr/bin/env bash
# Starts the JVM. The launcher that sources this file sets `jar`, and `cache` to a folder for the class-data archive,
# or to nothing. JAVA_OPTS goes to the JVM after these defaults.
: "${jar:?}" "${cache:=}"

if ! java=$(command -v "${JAVA_HOME:+$JAVA_HOME/bin/}java"); then
  echo "landfall: Java 17 or later is needed (Debian: apt-get install default-jdk-headless)" >&2
  exit 4
fi

# In the C locale, Java cannot open a file whose name is not ASCII.
case ${LC_ALL:-${LC_CTYPE:-${LANG:-C}}} in C | POSIX) export LC_ALL=C.UTF-8 ;; esac

# Inlining pays only in a long run, which a large input announces.
inlining=(-XX:C1MaxInlineSize=15)
young=64m survivors=6
for argument in "${@:1:8}"; do
  [[ -f $argument && -r $argument ]] || continue
  size=$(wc -c <"$argument")
  if ((size > 40000000)); then
    inlining=(-XX:C1MaxInlineSize=70 -XX:C1InlineStackLimit=12)
    young=128m
    break
  elif ((size > 8000000)) && [[ " $* " != *' --no-tracing '* ]]; then
    inlining=(-XX:C1MaxInlineSize=40 -XX:C1InlineStackLimit=12)
    young=128m survivors=60
  fi
done

# A run lasts seconds, and most of what it allocates dies at once; docs/performance.md has the reasons for each flag.
options=(-Xlog:disable -XX:-UsePerfData -XX:TieredStopAtLevel=1 "${inlining[@]}")
options+=(-XX:Tier3BackEdgeThreshold=4000 -XX:Tier0BackedgeNotifyFreqLog=8)
options+=('-Dpicocli.converters.excludes=java.sql.*,java.time.*' -Dpicocli.disable.closures=true)
[[ ${JAVA_OPTS:-} == *-XX:+Use*GC* ]] || options+=(-XX:+UseParallelGC -XX:-UseAdaptiveSizePolicy "-Xmn$young"
  "-XX:SurvivorRatio=$survivors" -XX:MaxTenuringThreshold=0)
options+=(-XX:InitialRAMPercentage=8 -XX:MaxRAMPercentage=75)
# Where the kernel has no huge pages to give, asking for them makes the JVM print a warning.
if read -r pages 2>/dev/null </sys/kernel/mm/transparent_hugepage/enabled && [[ $pages == *'[madvise]'* ]]; then
  options+=(-XX:+UseTransparentHugePages)
fi

# An archive fits one JVM and one build. If it cannot be made, an empty one stops us from trying on every run.
archive=$cache/classes${java//[^a-zA-Z0-9]/_}.jsa
if [[ -n $cache && (! $archive -nt $jar || $java -nt $archive) ]] && mkdir -p "$cache" 2>/dev/null && [[ -w $cache ]]; then
  {
    "$java" "${options[@]}" -XX:DumpLoadedClassList="$archive.$$.list" -cp "$jar" org.landfall.cli.Rehearsal &&
      "$java" "${options[@]}" -Xshare:dump -XX:SharedClassListFile="$archive.$$.list" \
        -XX:SharedArchiveFile="$archive.$$" -cp "$jar"
  } </dev/null >/dev/null 2>&1 || : >"$archive.$$"
  rm -f "$archive.$$.list"
  mv -f "$archive.$$" "$archive" 2>/dev/null || :
fi
[[ -n $cache && -s $archive ]] && options+=(-XX:SharedArchiveFile="$archive")

[[ -t 1 ]] && options+=(-Dlandfall.terminal.out=true)
[[ -t 2 ]] && options+=(-Dlandfall.terminal.err=true)

read -ra extra <<<"${JAVA_OPTS:-}"
exec "$java" "${options[@]}" "${extra[@]}" -cp "$jar" org.landfall.cli.Main "$@"
