#!/usr/bin/env bash
# Makes docs/picture.png again: the report of `sgg run`, a moment after its start. Needs chromium and pngquant.
set -euo pipefail
cd "$(dirname "$0")/.."

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
go run ./cmd/sgg run --out "$work/run" >/dev/null

flags=(--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update
	--disable-sync --hide-scrollbars --user-data-dir="$work/profile" --window-size=1100,656 --virtual-time-budget=3000)
if [ "$(id -u)" = 0 ]; then
	flags+=(--no-sandbox)
fi
"${CHROMIUM:-chromium}" "${flags[@]}" --screenshot="$work/picture.png" "file://$work/run/report.html#t=0.2" 2>"$work/log" || cat "$work/log" >&2
pngquant --force --strip --nofs --output docs/picture.png 256 "$work/picture.png"
