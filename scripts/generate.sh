#!/bin/sh
# Generates Go from proto/. It needs only Go: scripts/go.mod pins the tools.
set -eu
cd "$(dirname "$0")"
exec go tool buf generate
