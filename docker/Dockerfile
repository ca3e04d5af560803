# Build from the project's root: docker build -f docker/Dockerfile -t zarrium .

FROM node:24-slim AS gallery
WORKDIR /zarrium
COPY package.json package-lock.json ./
COPY scripts/run.mjs scripts/command.mjs scripts/
RUN ZARRIUM_SKIP_PREPARE=1 npm ci
COPY . .
# nginx's workers must be able to read the files, whatever the umask of the checkout.
RUN npm run build && node dist/cli/main.js init /gallery && chmod -R a+rX /gallery

FROM nginx:stable-alpine
LABEL org.opencontainers.image.title="Zarrium" \
      org.opencontainers.image.description="A searchable gallery of OME-Zarr images" \
      org.opencontainers.image.licenses="BSD-3-Clause"
COPY docker/nginx.conf /etc/nginx/nginx.conf
# The base image runs the scripts in this folder before it starts nginx.
COPY docker/entrypoint.sh /docker-entrypoint.d/40-zarrium.sh
RUN chmod 755 /docker-entrypoint.d/40-zarrium.sh && rm -r /usr/share/nginx/html
COPY --from=gallery /gallery /usr/share/nginx/html
EXPOSE 80
