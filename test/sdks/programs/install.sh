#!/usr/bin/env bash
# Builds the programs beside this script, with their real SDKs, into the folder that is given.
set -euo pipefail
source=$(cd "$(dirname "$0")" && pwd)
mkdir -p "$1"
built=$(cd "$1" && pwd)
R8_VERSION=8.13.19

python() {
  python3 -m venv "$built/python"
  "$built/python/bin/pip" install --quiet --disable-pip-version-check -r "$source/python/requirements.txt"
}

java() {
  local copy=(mvn --quiet --batch-mode -f "$source/java/pom.xml" "-DoutputDirectory=$built/java/lib")
  "${copy[@]}" dependency:copy-dependencies
  "${copy[@]}" dependency:copy "-Dartifact=com.android.tools:r8:$R8_VERSION"
}

golang() {
  go -C "$source/go" build -buildvcs=false -o "$built/go/shop" .
}

rust() {
  # Built from a copy, so that Cargo writes nothing here.
  mkdir -p "$built/rust"
  cp -rp "$source/rust/." "$built/rust"
  cargo build --quiet --manifest-path "$built/rust/Cargo.toml"
}

for language in ${2:-python java golang rust}; do "$language"; done
