#!/bin/sh
# Turns the container's mounts and CONFIG_URL into settings that nginx.conf includes.
# It never writes to the site, which may be mounted read-only.
set -eu
umask 022

run=/var/run/zarrium
site=/srv/zarrium/site
data=/srv/zarrium/data

fail() {
  printf 'zarrium: %s\n' "$1" >&2
  exit 1
}

# A container that is started again keeps its files.
rm -rf "$run/server" "$run/pages" "$run/files"
mkdir -p "$run/server" "$run/pages" "$run/files"

if [ -d "$site" ]; then
  [ -f "$site/index.html" ] ||
    fail "SITE_DIR has no index.html. Name a folder that zarrium build or zarrium init wrote."
  echo "root $site;" >"$run/server/site.conf"
elif [ -f "$site" ]; then
  fail "SITE_DIR is a file. Name the site's folder."
fi

if [ -d "$data" ]; then
  echo "location /data/ { alias $data/; }" >"$run/server/data.conf"
elif [ -f "$data" ]; then
  fail "DATA_DIR is a file. Name the folder that holds the stores."
fi

# The second is where Zarrcade's compose file mounts it.
for config in /etc/zarrium/config.json /etc/zarrcade/config.json; do
  # Docker mounts an empty folder in place of a file that does not exist.
  [ ! -d "$config" ] || fail "CONFIG_FILE names no file. Check its path; a relative one counts from docker/."
  [ -f "$config" ] || continue
  # A copy, since nginx's workers may not be allowed to read the original.
  cat "$config" >"$run/files/config.json"
  echo "location = /config.json { root $run/files; }" >"$run/server/config.conf"
  break
done

# No URL holds a control character, but an env file from Windows ends each line with one.
url=$(printf '%s' "${CONFIG_URL:-}" | LC_ALL=C tr -d '\001-\037' | LC_ALL=C sed 's/[\\"]/\\&/g')
if [ -n "$url" ]; then
  printf '{"format":1,"configUrl":"%s"}\n' "$url" >"$run/files/runtime.json"
  echo "location = /runtime.json { root $run/files; }" >"$run/server/runtime.conf"
  cat >"$run/pages/runtime.conf" <<'CONF'
sub_filter '<head>' '<head><meta name="zarrium-runtime" content="runtime.json">';
# The file on disk has not changed, but a browser's copy of it may lack the tag.
etag off;
if_modified_since off;
CONF
fi
