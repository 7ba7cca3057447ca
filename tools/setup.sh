#!/usr/bin/env bash
# Installs what the tests and the benchmark need: the npm packages, a JDK, Derby, ASM and a browser.
set -euo pipefail
cd "$(dirname "$0")/.."

derby=${DERBY_LIB:-/usr/share/java}
missing=()
command -v javac >/dev/null || missing+=(default-jdk-headless)
[[ -f $derby/derby.jar && -f $derby/derbytools.jar ]] || missing+=(libderby-java derby-tools)
[[ -f ${ASM_JAR:-/usr/share/java/asm.jar} ]] || missing+=(libasm-java)
command -v "${CHROMIUM:-chromium}" >/dev/null || missing+=(chromium)

# npm gives up when a connection drops in mid-download. What has arrived is cached, so the next try has less to fetch.
retry() {
  local pause
  for pause in 1 5 15 30; do
    "$@" && return
    echo "Trying again in $pause s: $*" >&2
    sleep "$pause"
  done
  "$@"
}

install() {
  local as_root=()
  command -v apt-get >/dev/null || return 1
  [[ $(id -u) == 0 ]] || as_root=(sudo)
  local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o Acquire::Retries=5)
  "${apt[@]}" update && retry "${apt[@]}" install -y --no-install-recommends "$@" >/dev/null
}

if ((${#missing[@]} > 0)) && ! install "${missing[@]}"; then
  cat >&2 <<END
These Debian packages are missing, and cannot be installed here: ${missing[*]}
Install what they hold in another way:
  a JDK of version 17 or later   put its java and javac on the PATH
  Apache Derby 10.14             set DERBY_LIB to the folder with derby.jar and derbytools.jar
  ASM 9 (for the benchmark)      set ASM_JAR to asm.jar
  Chromium or Chrome             set CHROMIUM to its command
Without Derby or a browser, their tests are skipped.
END
  command -v javac >/dev/null || exit 1
fi

retry npm ci --no-audit --no-fund
