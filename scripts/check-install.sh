#!/usr/bin/env bash
# Installs the committed Sheaf outside the checkout, from `npm pack` and from a git URL, and uses it.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
server=
trap '[ -z "$server" ] || kill "$server"; rm -rf "$scratch"' EXIT

check() {
  local name=$1 source=$2 url
  mkdir "$scratch/$name"
  cd "$scratch/$name"
  echo '{ "private": true }' >package.json
  npm install --loglevel error "$source"
  node_modules/.bin/sheaf serve --port 0 >greeting &
  server=$!
  for _ in $(seq 100); do grep -q '^curl ' greeting && break || sleep 0.3; done
  url=$(sed -n 's/^Sheaf is running at //p' greeting)
  curl --fail --silent --show-error "$url/health" >/dev/null
  node_modules/.bin/sheaf demo --url "$url"
  node --input-type=module -e "import { definePlugin } from 'sheaf/plugin'"
  kill "$server"
  wait "$server"
  server=
  echo "Installed from $name: it serves."
}

cd "$checkout"
npm pack --loglevel error --pack-destination "$scratch" >/dev/null
check tarball "$(echo "$scratch"/sheaf-*.tgz)"
check git "git+file://$checkout"
