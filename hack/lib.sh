# shellcheck shell=bash
# What the scripts of this folder share. They source it; it runs nothing.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cache=${XDG_CACHE_HOME:-$HOME/.cache}/davit

# One setting for tools and product alike, so that they share Go's build cache.
export CGO_ENABLED=0

say() { printf '==> %s\n' "$*" >&2; }

die() {
  printf 'error: %s\n' "$*" >&2
  exit 1
}

# usage prints the comment at the top of the running script.
usage() {
  sed -n '2,/^[^#]/s/^# \{0,1\}//p' "$0" >&2
  exit 2
}

# fingerprint FILE... prints a short key that changes with the files' content.
fingerprint() { cat "$@" | cksum | cut -d' ' -f1; }

# cached DIR COMMAND... makes DIR, unless it exists, by running COMMAND in an empty folder.
# DIR appears whole or not at all. Concurrent callers take turns where flock exists;
# elsewhere each does the work and the first result stays.
cached() (
  dir=$1
  shift
  [[ -d $dir ]] && exit
  mkdir -p "${dir%/*}"
  if command -v flock >/dev/null; then
    exec 9>"$dir.lock"
    flock --nonblock 9 || { say "Waiting for another process to finish ${dir##*/}" && flock 9; }
    [[ -d $dir ]] && exit
  fi
  scratch=$(mktemp -d "$dir.XXXXXX")
  trap 'rm -rf "$scratch"' EXIT
  mkdir "$scratch/${dir##*/}"
  cd "$scratch/${dir##*/}"
  "$@"
  mv "$PWD" "${dir%/*}/" 2>/dev/null || [[ -d $dir ]]
)

# npm_install PROJECT installs the locked packages of the folder PROJECT into the current one.
npm_install() {
  say "Installing the npm packages of ${1#"$root"/} (a few seconds, once)"
  cp "$1"/package{,-lock}.json .
  npm ci --ignore-scripts --no-audit --no-fund --loglevel=error >&2
}
