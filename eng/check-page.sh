#!/usr/bin/env bash
# Loads report pages in headless Chromium at phone width. Fails if one overflows sideways, lacks a visible
# table or picture, holds anything active or injected, or refers to a resource outside itself.
# The browser is $CHROMIUM, or else the first one found on PATH.
set -euo pipefail

if [ $# -eq 0 ]; then
  echo "usage: $0 PAGE.html..." >&2
  exit 2
fi

browser=${CHROMIUM:-$(command -v chromium || command -v chromium-browser || command -v google-chrome || true)}
if ! command -v "$browser" >/dev/null; then
  echo "Chromium was not found. Put it on PATH, or set CHROMIUM to its path." >&2
  exit 2
fi

here=$(cd "$(dirname "$0")" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

flags=(--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
  --disable-component-update --disable-sync --user-data-dir="$scratch/profile")
if [ "$(id -u)" -eq 0 ]; then
  flags+=(--no-sandbox)
fi

# The page goes into a frame, as a headless window cannot be as narrow as a phone. The frame inherits
# this policy, so even a bad page fetches nothing.
write_harness() {
  echo '<!DOCTYPE html><meta charset="utf-8">'
  echo "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'\">"
  echo '<body><script>'
  cat "$here/check-page.js"
  printf 'check("'
  base64 <"$1" | tr -d '\n'
  echo '");</script>'
}

verdict_on() {
  write_harness "$1" >"$scratch/harness.html"
  "$browser" "${flags[@]}" --dump-dom "file://$scratch/harness.html" 2>"$scratch/log" |
    sed -n 's|.*<output>\(.*\)</output>.*|\1|p'
}

status=0
for page in "$@"; do
  if [ ! -f "$page" ]; then
    verdict="no such file"
  elif ! verdict=$(verdict_on "$page") || [ -z "$verdict" ]; then
    cat "$scratch/log" >&2
    verdict="the browser gave no verdict"
  fi
  echo "$page: $verdict"
  [ "$verdict" = ok ] || status=1
done
exit $status
