#!/bin/sh
# Runs a command with a screen of its own and no network but loopback, since browsers call their makers.
set -eu
PATH=$PATH:/usr/sbin:/sbin
if ! unshare --net --map-root-user true; then
  echo "This machine refuses a network namespace, so Firefox and WebKit were not started." >&2
  exit 1
fi
exec unshare --net --map-root-user sh -c \
  'ip link set lo up && exec xvfb-run --auto-servernum --server-args="-screen 0 1440x1100x24" "$@"' sh "$@"
