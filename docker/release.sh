#!/bin/sh
# Builds the image, and pushes it as VERSION and as latest. Log in to the registry first.
set -eu

usage() {
  printf '%s\nUsage: IMAGE=REGISTRY/OWNER/zarrium %s VERSION\n' "$1" "$0" >&2
  exit 2
}

[ $# -eq 1 ] || usage "Give one version, such as 1.2.0."
version=$1
case $version in
  "" | [.-]* | *[!A-Za-z0-9_.-]*) usage "\"$version\" cannot be an image's tag." ;;
esac
[ -n "${IMAGE:-}" ] || usage "Set IMAGE to the name to push to."

cd "$(dirname "$0")/.."
docker build --file docker/Dockerfile --label "org.opencontainers.image.version=$version" \
  --tag "$IMAGE:$version" --tag "$IMAGE:latest" .
# In this order, so that latest never names a version that failed to arrive.
docker push "$IMAGE:$version"
docker push "$IMAGE:latest"
