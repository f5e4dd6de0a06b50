#!/usr/bin/env bash
# Installs Sheaf outside the checkout and uses it: from `npm pack`, from the last commit as a git
# URL, and with `--global`. Name `tarball`, `git` or `global` to check only that one.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$checkout"

source_of() {
  case $1 in
    tarball | global) npm pack --loglevel error --pack-destination "$scratch" >/dev/null && echo "$scratch"/sheaf-*.tgz ;;
    git) echo "git+file://$checkout" ;;
    *) echo "Usage: npm run check:install -- [tarball] [git] [global]" >&2 && return 2 ;;
  esac
}

# Starts the command $1, whose log must name the runtime $2. A model that is named is run at once.
expect_runtime() {
  local log=$scratch/serve.log
  : >"$log"
  "$1" serve --port 0 --data-dir "$scratch/data" --embedding-model plugins/embedding/model &>"$log" &
  for _ in {1..300}; do
    grep -q 'Embedding is o' "$log" && break
    sleep 0.2
  done
  kill $! && wait $!
  grep -q "\"runtime\":\"$2\"" "$log" || { cat "$log" && echo "It does not use $2." && return 1; } >&2
}

# Takes the step of docs/reference/models.md for the command $1. The rest tells npm where.
add_native_runtime() {
  expect_runtime "$1" onnxruntime-web
  npm install --loglevel error "${@:2}" --ignore-scripts onnxruntime-node
  expect_runtime "$1" onnxruntime-node
  echo 'With onnxruntime-node added, it uses that.'
}

[ $# -gt 0 ] || set -- tarball git global
for way; do
  source=$(source_of "$way")
  folder=$scratch/$way
  mkdir "$folder"
  if [ "$way" = global ]; then
    npm install --global --prefix "$folder" --engine-strict --loglevel error "$source"
    add_native_runtime "$folder/bin/sheaf" --global --prefix "$folder"
    continue
  fi
  echo '{ "private": true }' >"$folder/package.json"
  (cd "$folder" && npm install --engine-strict --loglevel error "$source")
  use=(node_modules/.bin/tsx scripts/use-installed.ts "$folder")
  "${use[@]}"
  # Debian's pg_virtualenv runs a command beside a throwaway cluster, which PG* variables describe.
  if command -v pg_virtualenv >/dev/null; then
    pg_virtualenv -t "${use[@]}" postgresql:///postgres
  else
    echo 'PostgreSQL is not checked: pg_virtualenv is missing.'
  fi
  echo "Installed from $way, it works and takes $(du -sm "$folder/node_modules" | cut -f1) MB."
  add_native_runtime "$folder/node_modules/.bin/sheaf" --prefix "$folder"
done
