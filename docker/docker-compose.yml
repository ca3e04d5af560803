services:
  zarrium:
    build:
      context: ..
      dockerfile: docker/Dockerfile
    restart: unless-stopped
    ports:
      - "8080:80"
    environment:
      - CONFIG_URL
    volumes:
      # Compose has no optional mounts. The entry script takes /dev/null as "not given".
      - "${CONFIG_FILE:-/dev/null}:/etc/zarrium/config.json:ro"
      - "${SITE_DIR:-/dev/null}:/srv/zarrium/site:ro"
      - "${DATA_DIR:-/dev/null}:/srv/zarrium/data:ro"
